#pragma once

#include "solver/constraint_stack.hpp"

namespace svrsqp::solver {

/// The units that the default method works in: variables z with x = unit ∘ z, and violation ‖weights ∘ c‖₂,
/// where only the part of c beyond its limits counts.
struct Units {
  const ConstraintStack& constraints;
  Vector unit;
  double objective = 1;  ///< About the curvature of f in z
  Vector weights{};
  Vector first_weights{};
  double sensitivity = 0;  ///< The violation's change per unit of z, at most

  double length(const Vector& x) const { return x.cwiseQuotient(unit).norm(); }

  double violation(const Vector& residuals) const {
    return constraints.excess(residuals).cwiseProduct(weights).norm();
  }

  /// The violation that rounding alone may cause at a point of this length.
  double violation_noise(double length) const { return 4 * epsilon * length * sensitivity; }

  /// Weighs each row by the reciprocal of its gradient's length, so that violation is roughly a distance. The
  /// merit function needs steady weights, so later calls only lower one that has become far too large, and
  /// raise it again, up to its first value, once it is far too small.
  void update_weights(const Vector& row_lengths, const Vector& residuals, double length) {
    const bool first = weights.size() != residuals.size();
    weights.conservativeResize(residuals.size());
    const Vector excess = constraints.excess(residuals);
    for (Index i = 0; i < weights.size(); ++i) {
      double size = row_lengths[i];
      const bool is_light = !first && size * weights[i] < 0.01 && weights[i] < first_weights[i];
      if (!first && size * weights[i] <= 100 && !is_light) continue;
      // A curved row's gradient may be small here by chance; its value then tells more about its units.
      if (!constraints.is_linear(i)) {
        const double distance = excess[i] != 0 ? std::abs(excess[i]) : constraints.slack(i, residuals[i]);
        if (std::isfinite(distance) && (excess[i] != 0 || size == 0))
          size = std::max(size, distance / std::max(1.0, length));
      }
      weights[i] = std::isnormal(size) ? 1 / size : 1;
      if (is_light) weights[i] = std::min(weights[i], first_weights[i]);
    }
    if (first) first_weights = weights;
    sensitivity = weights.cwiseProduct(row_lengths).norm();
  }
};

}  // namespace svrsqp::solver
