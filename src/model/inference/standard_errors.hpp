#pragma once

#include <svrsqp/fit.hpp>

#include "model/terms.hpp"

namespace svrsqp::model {

/// A model's problem, and how its solve ended.
struct SolvedModel {
  const ModelSpec& model;
  const Problem& problem;
  Terms& terms;
  const Result& result;
  double tolerance;
  bool is_separated;
};

/// docs/standard-errors.md has the formulas. It is collective.
StandardErrors standard_errors(const SolvedModel& solved, Covariance covariance);

}  // namespace svrsqp::model
