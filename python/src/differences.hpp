#pragma once

#include <svrsqp/problem.hpp>

namespace svrsqp::python {

/// One function's Jacobian by differences of second order. They are central where the problem's bounds and
/// the function's domain allow it, and otherwise one-sided.
///
/// A step of ∛ε L balances the formula's error with rounding's, where L is the distance over which the
/// variable changes the function by its own size. The first guess is L = max(1, |x|). The second difference
/// comes for free, and shows when L is far from that.
class Differences {
 public:
  explicit Differences(const Problem& problem) : problem_(problem) {}

  /// The function has `values` at x.
  void differentiate(const ConstraintFunction& function, const Vector& x, const Vector& values,
                     Matrix& jacobian);

  /// The latest step in each variable. Empty if there has been none.
  const Vector& steps() const { return steps_; }

 private:
  bool differentiate_in(Index j, const ConstraintFunction& function, Vector& x, const Vector& values,
                        Matrix& jacobian);
  double better_step(Index j, double x_j, const Vector& sizes, const Matrix& jacobian) const;

  const Problem& problem_;
  Vector steps_;
  Vector first_sizes_;  // Of the values, which later may be small only because their terms cancel
  Matrix bends_;        // The second derivatives in each variable alone
};

}  // namespace svrsqp::python
