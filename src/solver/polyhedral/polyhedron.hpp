#pragma once

#include "solver/automatic/geometry.hpp"
#include "solver/polyhedral/face.hpp"
#include "solver/polyhedral/projection.hpp"
#include "solver/separable.hpp"

namespace svrsqp::solver {

/// The steepest way down from some step d that keeps to the active limits.
struct Steepest {
  Vector direction;
  Vector multipliers;  ///< For the rows of A
};

/// The geometry of inequalities, bounds and the L1 term. Everything here is a function of the scaled step d
/// from the point of `move_to`, and A is J · diag(unit) with rows of length 1. Coordinates are d itself.
class Polyhedron final : public Geometry {
 public:
  Polyhedron(ConstraintStack& constraints, const Separable& separable, const Units& units, int threads);

  bool move_to(const Vector& x) override;
  Vector row_lengths() const override { return lengths_; }
  void normal_step(const Vector& residuals, double radius, NormalStep& step) override;
  void add_step(const Vector& coordinates, Vector& x) override;
  void reduce(const Point& point, Vector& reduced_gradient, Vector& multipliers) override;

  const Matrix& rows() const { return rows_; }
  Vector row_values(const Vector& d) const;

  /// Counts the changes of A.
  Index version() const { return version_; }

  /// The limits on Ad, for a point with these residuals.
  Limits row_limits(const Vector& residuals) const;

  /// Distances below this, within `distance` of the point, are rounding.
  double resolution(double distance) const { return 16 * epsilon * (length_ + distance); }

  /// A row is active if it is at a limit or beyond, or if `held` says so. `steepest` arrives as a guess.
  void find_steepest(const Vector& d, const Vector& gradient, const Limits& limits, const Sides& held,
                     Steepest& steepest);

  /// The face that the steepest direction at d leads into.
  void open_face(const Vector& d, const Steepest& steepest, const Limits& limits, Face& face) const;

  /// The nearest step in the box whose row values are within the limits.
  void project(const Vector& point, const Limits& box, const Limits& limits, double tolerance, Vector& d);

  /// As `reduce` last found them: the direction, the gradient of the smooth Lagrangian in scaled variables,
  /// and the bounds' multipliers in the user's units.
  const Steepest& steepest() const { return steepest_; }
  const Vector& smooth_gradient() const { return smooth_gradient_; }
  Vector bound_multipliers() const;

 private:
  void set_slopes(const Vector& d);
  bool try_without_leaving_kinks(const Vector& residuals, const Limits& limits, double radius,
                                 NormalStep& step);
  void soft_step(const Vector& residuals, const Limits& limits, const Limits& box, double lambda,
                 NormalStep& step);
  void cap_step(const Vector& residuals, const Limits& limits, double radius, NormalStep& step);

  ConstraintStack& constraints_;
  const Separable& separable_;
  const Units& units_;
  int threads_;
  Matrix rows_;
  Vector lengths_;
  Vector least_softness_;
  Vector inverse_lengths_;  // 0 for a row of zeros, which then has no limits
  Index version_ = 0;
  double length_ = 0;  // ‖z‖ at the point
  Limits box_;         // The bounds
  Vector zeros_;       // Where each variable is 0
  Vector l1_;
  Projection projection_;
  Limits slopes_;  // Of the L1 term and the bounds, on each side of some d
  Steepest steepest_;
  Vector smooth_gradient_;
  Vector origin_;
  Vector work_;
};

}  // namespace svrsqp::solver
