#pragma once

#include <algorithm>
#include <utility>

#include "solver/automatic/curvature_model.hpp"

namespace svrsqp::solver {

/// Decides when a linear model's H comes from a factorisation of its rows, and how that H is damped.
///
/// A multiple of I would swamp the small curvature that the rows are factorised for. So the damping is a
/// multiple of their Gram matrix, which bounds the step in η, whatever it takes in x.
class RootControl {
 public:
  bool is_wanted() const { return is_wanted_; }

  /// A step has lost its curvature if that is below this share of its entries' own. A Gram matrix has few
  /// digits of 1e-9. Once several steps have had to be cut short, the better damping is worth having sooner.
  double least_share() const { return very_short_steps_ < 3 ? 1e-9 : 1e-3; }
  void note_step_size(double step_size) { very_short_steps_ += step_size < 0.1 ? 1 : 0; }

  /// Hears of a step from the Gram matrix. True if it must be planned again, from the rows.
  bool should_switch(bool has_lost_curvature) { return is_wanted_ = pause_-- <= 0 && has_lost_curvature; }

  /// Asks for the rows, since no step helps. False if they are in use already.
  bool insist() { return !std::exchange(is_wanted_, true); }

  /// Hears of a step from the rows. They take far longer to factorise, so that stops when it was not needed.
  void review(bool is_collinear, bool has_lost_curvature) {
    is_flat_ = has_lost_curvature;
    if (is_wanted_ && !is_collinear && !has_lost_curvature) pause_ = needless_roots_++;
    is_wanted_ = is_collinear || has_lost_curvature;
  }

  /// What each row's second derivative gets. It fades as fast as the error does.
  double damping(const Frame& frame) const {
    return frame.reduced_gradient.norm() /
           (predictor_radius_ * frame.model->predictor * frame.model->predictor);
  }

  /// How much longer than usual a step may be in a direction with no curvature at all.
  double flat_radius() const { return flat_radius_; }

  /// Hears how a step from the rows went, which was so long in scaled variables.
  void learn(const StepReport& report, double length, double rounding_length) {
    constexpr double growth = 10;
    constexpr double widest = 1e30;
    predictor_radius_ *= report.shortened ? std::clamp(report.step_size, 1e-6, 0.5) : growth;
    predictor_radius_ = std::clamp(predictor_radius_, 1 / widest, widest);
    // Only a step far longer than rounding could cause shows that the flat direction leads somewhere.
    const bool leads_far = is_flat_ && !report.shortened && length > 3 * flat_radius_ * rounding_length;
    flat_radius_ = std::clamp(leads_far ? growth * flat_radius_ : flat_radius_ / growth, 1.0, widest);
  }

 private:
  bool is_wanted_ = false;
  bool is_flat_ = false;
  int very_short_steps_ = 0;
  int needless_roots_ = 0;
  int pause_ = 0;  // Steps to wait after a root that was not needed
  double predictor_radius_ = 100;
  double flat_radius_ = 1;
};

}  // namespace svrsqp::solver
