#pragma once

#include <algorithm>
#include <cmath>

#include "solver/automatic/curvature_model.hpp"
#include "solver/automatic/merit.hpp"

namespace svrsqp::solver {

/// Decides how far each step may move across the constraints.
///
/// The radius is a trust region for curved constraints. It also makes a distant target, such as sum(coef) =
/// 1e9, a series of stages along the path of minima: a leap would land where a loss like the logistic is
/// piecewise linear, and Newton's method has nothing to go on.
class NormalControl {
 public:
  explicit NormalControl(const Frame& frame)
      : radius_((frame.constraints.is_linear() ? 30.0 : 10.0) * std::max(1.0, frame.length)) {}

  void choose(const Frame& frame, const CurvatureModel& model, NormalStep& step) {
    frame.geometry->normal_step(frame.point.residuals, radius_, step);
    const bool is_long = step.coordinates.norm() > long_normal_step;
    if (is_staged_ && is_long && !model.is_near_minimum() && ++settling_steps_ < most_settling_steps) {
      step.coordinates.setZero();
      step.remaining = frame.violation;
      step.capped = true;
      return;
    }
    // Stages that are slow to settle were too far apart.
    if (settling_steps_ > slow_settling) growth_ = std::max(1.5, std::sqrt(growth_));
    if (settling_steps_ < quick_settling) growth_ = std::min(10.0, growth_ * growth_);
    settling_steps_ = 0;
  }

  void learn(const Plan& plan, const StepReport& report) {
    const double length = plan.normal.coordinates.norm();
    if (length == 0) return;
    is_staged_ = plan.normal.capped;
    if (report.step_size >= 1) {
      radius_ = std::max(radius_, growth_ * length);
    } else if (length > 0.3 * plan.step.norm()) {
      radius_ = std::max(2 * report.step_size, 0.1) * length;
    }
  }

 private:
  // Steps spent on one stage. Newton's method needs a few, if the stage began near its minimum.
  static constexpr int quick_settling = 5;
  static constexpr int slow_settling = 12;
  static constexpr int most_settling_steps = 500;

  double radius_;
  double growth_ = 10;
  bool is_staged_ = false;
  int settling_steps_ = 0;
};

}  // namespace svrsqp::solver
