#pragma once

#include "solver/automatic/frame.hpp"
#include "solver/monitor.hpp"

namespace svrsqp::solver {

/// For an objective whose units are unknown: how large each entry of the Lagrangian's gradient is when it is
/// not small. It changes with the units of f and of that variable as the entry itself does.
class GradientSizes {
 public:
  GradientSizes(Objective& objective, const Frame& frame, Monitor& monitor);

  /// Takes in the frame's point, as a new iterate.
  void observe();

  /// Takes in the mean magnitudes of the gradients of f's own terms.
  void take_magnitudes(const Vector& magnitudes) { magnitudes_ = magnitudes; }

  /// The terms that cancel in each entry, |g_j| + Σ |y_i J_ij| + l1_j, or a share of the largest that they
  /// have been, if that is more.
  Vector of_terms() const;

  /// How much each entry would change if the variables changed by their own size, as last measured.
  const Vector& of_curvature() const { return of_curvature_; }

  /// The larger of those two, and more for a variable whose terms only vanish because it does.
  Vector typical() const;

  /// Measures the curvature at the frame's point by a difference, unless it is known for a point nearby. It
  /// leaves the objective's latest snapshot elsewhere.
  void measure_curvature();

  /// How much the rounding of x may change each entry. It moves the snapshot too.
  Vector measure_rounding();

  /// The same, up to a ceiling.
  Vector excused_by_rounding();

  /// Takes a snapshot at the frame's point again, if that is needed for the run to go on.
  void restore_snapshot();

  /// Each variable's size: its magnitude up to its unit, or how far it has come.
  Vector variables() const;

  /// How much f would change over those sizes, by the present terms of its gradient and by its curvature.
  double change_by_terms() const { return terms_.cwiseMax(magnitudes_).dot(variables()); }
  double change_by_curvature() const { return of_curvature_.dot(variables()); }

  /// The largest of those two and of how far f has fallen.
  double objective_range() const;

 private:
  Vector rounding_of_x() const { return 16 * epsilon * frame_.point.x.cwiseAbs(); }
  Vector pull_at(const Vector& x) const;
  std::optional<Vector> response_to(const Vector& moves);

  Objective& objective_;
  const Frame& frame_;
  Monitor& monitor_;
  Vector start_;
  Vector terms_;
  Vector largest_terms_;
  Vector magnitudes_;
  Vector of_curvature_;
  Vector measured_x_;
  Vector measured_sizes_;
  double highest_objective_ = -infinity;
  bool has_moved_snapshot_ = false;
};

}  // namespace svrsqp::solver
