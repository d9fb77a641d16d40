#pragma once

#include "solver/automatic/frame.hpp"

namespace svrsqp::solver {

/// Watches for a solution without multipliers, such as the one point where two spheres touch. Towards it the
/// estimates grow without limit, and stationarity does not fall.
class MultiplierWatch {
 public:
  void observe(const Frame& frame, double stationarity) {
    constexpr double near = 1e-4;
    constexpr double vast = 1e4;
    if (!exceed(frame, vast) || frame.constraints.feasibility(frame.point.residuals) >= near) return;
    if (stationarity < least_stationarity_ / 2) {
      least_stationarity_ = stationarity;
      without_gain_ = 0;
    } else {
      ++without_gain_;
    }
  }

  bool is_diverging() const { return without_gain_ >= patience; }

  /// True if some curved row's multiplier is this many times what the gradient of f would explain.
  static bool exceed(const Frame& frame, double factor) {
    if (frame.constraints.is_linear()) return false;
    const Units& units = frame.units;
    const double limit = factor * frame.point.gradient.cwiseProduct(units.unit).norm();
    for (Index i = 0; i < frame.multipliers.size(); ++i) {
      const double weight = std::min(units.weights[i], units.first_weights[i]);
      if (!frame.constraints.is_linear(i) && std::abs(frame.multipliers[i]) > limit * weight) return true;
    }
    return false;
  }

 private:
  static constexpr int patience = 8;

  double least_stationarity_ = infinity;
  int without_gain_ = 0;
};

}  // namespace svrsqp::solver
