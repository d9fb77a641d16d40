#pragma once

#include "solver/automatic/curvature_model.hpp"
#include "solver/automatic/gradient_sizes.hpp"

namespace svrsqp::solver {

/// Says when the remaining Newton step is negligible. A small gradient does not show that where curvature is
/// small too: for a level of little weight, or between collinear columns.
class NewtonStepTest {
 public:
  /// `sizes` is null for a linear model. If that is too wide for a Hessian, `diagonal` stands in for one, and
  /// else it is empty.
  NewtonStepTest(Objective& objective, const Frame& frame, CurvatureModel& curvature, GradientSizes* sizes,
                 Vector diagonal, double tol);

  /// At the run's last chance no step helps, and more of the step is put down to rounding.
  bool passes(bool last_chance);

 private:
  bool passes_by_diagonal(bool last_chance) const;
  std::optional<Vector> newton_step(double damping);
  bool leaves_predictions(const Vector& step, double damping, bool last_chance);
  bool gains_nothing(const Vector& step, bool last_chance);
  bool is_level(bool last_chance);

  const Frame& frame_;
  LinearModel* model_;  // Or null
  CurvatureModel& curvature_;
  GradientSizes* sizes_;
  Vector diagonal_;
  Index terms_;
  double tol_;
  double negligible_;  // A share of a variable's size
  int vanishing_steps_ = 0;
  Plan plan_;
};

}  // namespace svrsqp::solver
