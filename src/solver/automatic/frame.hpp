#pragma once

#include "solver/automatic/geometry.hpp"
#include "solver/evaluation.hpp"

namespace svrsqp::solver {

/// The current iterate as the default method sees it. The stack's Jacobian is at this point too, until a line
/// search moves it.
struct Frame {
  Frame(ConstraintStack& stack, Point start, Vector unit, int thread_count)
      : constraints(stack),
        threads(thread_count),
        units{std::move(unit)},
        geometry(stack, units, threads),
        point(std::move(start)),
        multipliers(stack.count()) {}
  Frame(const Frame&) = delete;
  Frame& operator=(const Frame&) = delete;

  /// Derives the rest from `point`, whose values and Jacobian must be finite.
  void settle() {
    geometry.move_to(point.x);
    length = units.length(point.x);
    update_weights(constraints, geometry.rows(), point.residuals, length, units);
    violation = units.violation(point.residuals);
    reduced_gradient = point.gradient.cwiseProduct(units.unit);
    geometry.rows().least_squares(reduced_gradient, multipliers);
  }

  /// The violation that rounding alone may cause, here or a distance away.
  double violation_noise(double distance = 0) const {
    return units.violation_noise(length + distance) + 4 * epsilon * violation;
  }

  ConstraintStack& constraints;
  int threads;
  Units units;
  Geometry geometry;
  Point point;
  Vector multipliers;       ///< By least squares in scaled variables
  Vector reduced_gradient;  ///< unit ∘ (g + Jᵀy)
  double length = 0;        ///< ‖z‖
  double violation = 0;
};

}  // namespace svrsqp::solver
