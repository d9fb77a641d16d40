#pragma once

#include <svrsqp/objective.hpp>

#include "solver/evaluation.hpp"

namespace svrsqp::solver {

/// g = Σ_I w_i (∇f_i(x) − ∇f_i(x₀)) + g₀    (2.3), where `anchor` is the latest snapshot.
inline void variance_reduced_gradient(Objective& objective, const Point& anchor, const Vector& x,
                                      const Batch& batch, Vector& gradient) {
  objective.gradient_difference(x, anchor.x, batch, gradient);
  require_size(gradient, x.size(), "the objective's gradient difference");
  gradient += anchor.gradient;
}

/// g = Σ_I w_i ∇f_i(x), which is NaN where the batch's value is undefined. Returns that value.
inline double batch_gradient(Objective& objective, const Vector& x, const Batch& batch, Vector& gradient) {
  const double value = objective.evaluate(x, batch, gradient);
  require_size(gradient, x.size(), "the objective's gradient");
  if (!std::isfinite(value)) gradient.setConstant(undefined);
  return value;
}

}  // namespace svrsqp::solver
