#pragma once

#include <svrsqp/fit.hpp>

#include "model/terms.hpp"

namespace svrsqp::model {

/// A model's problem, and how its solve ended.
struct SolvedModel {
  const ModelSpec& model;
  const Problem& problem;
  Terms& terms;
  Result& result;  ///< In the solver's variables
  const Options& options;
  bool is_separated;
};

/// docs/standard-errors.md has the formulas. It is collective. An interrupt or the time limit
/// withholds them. The first becomes the result's status, and the second one of its warnings.
StandardErrors standard_errors(const SolvedModel& solved, Covariance covariance);

}  // namespace svrsqp::model
