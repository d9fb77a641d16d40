#pragma once

#include <limits>
#include <utility>

#include "solver/constraint_stack.hpp"
#include "solver/row_space.hpp"

namespace svrsqp::solver {

inline constexpr double epsilon = std::numeric_limits<double>::epsilon();
inline constexpr double infinity = std::numeric_limits<double>::infinity();

/// The units that the default method works in: variables z with x = unit ∘ z, and violation ‖weights ∘ c‖₂.
struct Units {
  Vector unit;
  Vector weights{};
  double sensitivity = 0;  ///< The violation's change per unit of z, at most: ‖diag(weights) R‖

  double length(const Vector& x) const { return x.cwiseQuotient(unit).norm(); }
  double violation(const Vector& residuals) const { return residuals.cwiseProduct(weights).norm(); }

  /// The violation that rounding alone may cause at a point of this length.
  double violation_noise(double length) const { return 4 * epsilon * length * sensitivity; }
};

/// A move across the constraints' level sets, as coordinates w in the basis Q: the step d has Qd = w.
struct NormalStep {
  Vector coordinates;
  double remaining = 0;  ///< The violation of the linearised constraints after it
  bool capped = false;   ///< True if the radius shortened it
};

/// The constraints linearised at one point, in scaled variables: J · diag(unit) = RQ.
class Geometry {
 public:
  Geometry(ConstraintStack& constraints, const Units& units, int threads);

  /// False if the Jacobian at x is not finite. A constant one is factorised once.
  bool move_to(const Vector& x);

  const RowSpace& rows() const { return rows_; }
  RowSpace& rows() { return rows_; }

  /// The shortest step that best removes the residuals, within the radius. Where J is nearly singular the
  /// radius turns it towards steepest descent on the violation, as in Levenberg's method.
  void normal_step(const Vector& residuals, double radius, NormalStep& step) const;

  /// x += unit ∘ Qᵀ coordinates
  void add_step(const Vector& coordinates, Vector& x);

 private:
  double remaining_after(const Vector& residuals, const Vector& coordinates) const;

  ConstraintStack& constraints_;
  const Units& units_;
  RowSpace rows_;
  bool factorized_ = false;
  Vector work_;
};

/// Weighs each row by the reciprocal of its gradient's length, so that violation is roughly a distance. The
/// merit function needs steady weights, so later calls only lower one that has become far too large.
void update_weights(const ConstraintStack& constraints, const RowSpace& rows, const Vector& residuals,
                    double length, Units& units);

}  // namespace svrsqp::solver
