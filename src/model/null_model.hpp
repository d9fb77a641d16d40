#pragma once

#include "model/terms.hpp"

// What the targets, weights and offsets say before any column is looked at. All of it is collective.
namespace svrsqp::model {

/// The best intercept while every coefficient is 0, or one near it. It is 0 if there is no best.
double null_intercept(const Terms& terms);

/// The typical size of that model's residuals, for the identity link.
double residual_spread(const Terms& terms);

/// A power of ten, at most 1. Gradients are in the targets' units, so tiny targets would meet a tolerance at
/// once unless it shrank by this much.
double tolerance_factor(const Terms& terms);

}  // namespace svrsqp::model
