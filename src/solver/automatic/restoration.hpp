#pragma once

#include <optional>

#include "solver/automatic/feasibility_test.hpp"
#include "solver/automatic/frame.hpp"

namespace svrsqp::solver {

/// Gauss–Newton moves that reduce the violation alone. They read no terms, so they cost no epochs.
/// In each, `residuals` is c(x), before and after.
class Restoration {
 public:
  Restoration(Frame& frame, const FeasibilityTest& test);

  /// Newton steps from x towards c = `target`, no longer than `reach` in all. This is the second-order
  /// correction that lets a long step follow curved constraints.
  void correct(const Vector& target, double reach, Vector& x, Vector& residuals);

  /// Takes a few dozen steps in a trust region, or fewer if they stop gaining. True if x ends feasible.
  /// Without a radius it starts from one that suits x.
  bool approach(Vector& x, Vector& residuals, std::optional<double> start_radius = {});

  /// The same for constraints that take a pass to evaluate. It stops as soon as the gains fade, or after
  /// `evaluations`, which it counts down.
  bool approach_sparingly(Vector& x, Vector& residuals, int& evaluations);

  /// Takes whole Newton steps, whatever they do to the violation, and so crosses ridges and leaves curved
  /// valleys in which a descent would creep. True if x ends feasible; otherwise it may be anywhere.
  bool leap(Vector& x, Vector& residuals);

  /// For a point where no step gains: true if the cause is rounding or a wrong Jacobian, and not a minimum of
  /// the violation.
  bool is_false_minimum(const Vector& x, const Vector& residuals);

  const FeasibilityTest& test() const { return test_; }

 private:
  double first_radius(Geometry& geometry, const Vector& x, const Vector& residuals);
  bool descend(Vector& x, Vector& residuals, std::optional<double> start_radius, double least_gain,
               int& rounds);
  double try_step(Geometry& geometry, const Vector& x);
  Geometry& scratch_geometry();

  Frame& frame_;
  const FeasibilityTest& test_;
  std::unique_ptr<Geometry> geometry_;  // Linear constraints share the frame's
  NormalStep step_;
  Vector trial_x_;
  Vector trial_residuals_;
};

}  // namespace svrsqp::solver
