#pragma once

#include "model/terms.hpp"

// What the targets, weights and offsets say before any column is looked at. All of it is collective.
namespace svrsqp::model {

/// The best intercept while every coefficient is 0, or one near it. It is 0 if there is no best.
double null_intercept(const Terms& terms);

/// For the logit and log links, how much a prediction of that model changes with η, and else 1.
double typical_prediction(const Terms& terms);

/// The typical size of that model's residuals, for the identity link.
double residual_spread(const Terms& terms);

/// The sizes of η, and of the loss's derivatives, that suit that model.
solver::ModelScales response_scales(const Terms& terms);

}  // namespace svrsqp::model
