#pragma once

#include "solver/automatic/frame.hpp"
#include "solver/automatic/plan.hpp"
#include "solver/safe_norm.hpp"

namespace svrsqp::solver {

/// A move across the constraints that is longer than this, in scaled variables, changes the curvature
/// entirely.
inline constexpr double long_normal_step = 10;

/// How the last step went.
struct StepReport {
  double step_size = 1;      ///< The share of the planned step that was taken
  bool shortened = false;    ///< True if the first trial was refused
  double normal_length = 0;  ///< How far it moved across the constraints
};

/// A positive definite H, standing for the Hessian of the Lagrangian in scaled variables.
class CurvatureModel {
 public:
  virtual ~CurvatureModel() = default;

  /// Makes H ready for steps from the frame's point that move so far across the constraints.
  /// False if curvature there is not finite.
  virtual bool prepare(const Frame& frame, double normal_length) = 0;

  /// Completes a plan whose normal step is given: its step minimises gᵀd + ½ dᵀHd and does as much for the
  /// constraints, as in (3.2).
  virtual void solve(const Frame& frame, Plan& plan) = 0;

  /// The same for the stopping test, with no damping but what rounding calls for: `noise` times H's diagonal.
  /// False if there is no such step to be had.
  virtual bool solve_undamped(const Frame& frame, double /*noise*/, Plan& plan) {
    if (!prepare(frame, 0)) return false;
    solve(frame, plan);
    return true;
  }

  /// True if H comes from a factorisation of the rows, and so is right even between collinear columns.
  virtual bool is_factorized_from_rows() const { return false; }

  /// Learns from the move between the point of the last `prepare` and this one.
  virtual void learn(const Frame& frame, const StepReport& report) = 0;

  /// Falls back on a safer H after a step that led nowhere. False if this was the safest.
  virtual bool fall_back() = 0;

  /// True if the point is so near the minimum on its own level set of c that H predicts how that minimum
  /// moves.
  virtual bool is_near_minimum() const { return true; }
};

/// The multiple of I that a quasi-Newton model starts from. Its step is no longer than max(1, ‖z‖). Unless a
/// linear model has said how large f is, a tiny gradient lowers the guess, so that the step is not tiny too.
inline double first_curvature(const Frame& frame) {
  constexpr double shortest_share = 1e-3;
  const double length = std::max(1.0, frame.length);
  double guess = frame.units.objective;
  if (frame.model == nullptr) {
    const double slope = safe_norm(Vector(frame.point.gradient.cwiseProduct(frame.units.unit)));
    if (std::isnormal(slope)) guess = std::min(guess, slope / (shortest_share * length));
  }
  return std::max(guess, safe_norm(frame.reduced_gradient) / length);
}

/// Powell's damping: mixes Hs into the gradient's change y until sᵀy ≥ 0.2 sᵀHs.
inline Vector damped_change(const Vector& y, const Vector& hs, double s_dot_y, double s_dot_hs) {
  if (s_dot_y >= 0.2 * s_dot_hs) return y;
  const double theta = 0.8 * s_dot_hs / (s_dot_hs - s_dot_y);
  return theta * y + (1 - theta) * hs;
}

}  // namespace svrsqp::solver
