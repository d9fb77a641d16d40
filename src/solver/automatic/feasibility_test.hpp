#pragma once

#include "solver/constraint_stack.hpp"
#include "solver/evaluation.hpp"
#include "solver/separable.hpp"

namespace svrsqp::solver {

/// Says when a row holds. It must be within tol of its stated limits, and within 100 tol of its own size if
/// that is less, so that a row in tiny units is not met by every point. Rounding excuses more, up to a
/// ceiling. In every function, the stack's Jacobian must be at x.
class FeasibilityTest {
 public:
  FeasibilityTest(ConstraintStack& constraints, const Separable& separable, const Point& start, Vector unit,
                  double tol);

  double tol() const { return tol_; }

  bool passes(const Vector& x, const Vector& residuals) const { return passes(x, residuals, tol_); }
  bool passes(const Vector& x, const Vector& residuals, double tol) const;

  /// The share of a tolerance that a row may use, from 0 to 1.
  double share(Index row, const Vector& x) const;

  /// True if rounding explains that the row is this far from a limit.
  bool is_rounding(Index row, const Vector& x, const Vector& residuals, double distance) const;

  /// The least tolerance with which the point would pass.
  double tolerance_needed(const Vector& x, const Vector& residuals) const;

 private:
  double size(Index row, const Vector& x) const;
  bool is_near_root(Index row, const Vector& x, double excess, double tol) const;
  double change_per_unit(Index row) const;
  double change_under_scaling(Index row, const Vector& x, double residual) const;

  ConstraintStack& constraints_;
  const Separable& separable_;
  Vector unit_;
  double tol_;
  Vector start_;
  Vector start_excess_;
  Vector start_changes_;  // Each row's `change_per_unit` at the start
  Vector least_sizes_;
};

}  // namespace svrsqp::solver
