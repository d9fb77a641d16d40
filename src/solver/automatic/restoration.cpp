#include "solver/automatic/restoration.hpp"

#include <algorithm>

#include "distributed/cancellation.hpp"

namespace svrsqp::solver {

Restoration::Restoration(Frame& frame, const FeasibilityTest& test)
    : frame_(frame), test_(test), trial_residuals_(frame.constraints.count()) {}

Geometry& Restoration::scratch_geometry() {
  if (frame_.constraints.is_linear()) return *frame_.geometry;
  if (!geometry_) geometry_ = frame_.make_geometry();
  return *geometry_;
}

// Returns the violation at the end of the step, which is infinite where c is undefined.
double Restoration::try_step(Geometry& geometry, const Vector& x) {
  constexpr double unknown_work = 1e6;  // The constraints may be slow to evaluate
  distributed::poll_cancellation(unknown_work);
  trial_x_ = x;
  geometry.add_step(step_.coordinates, trial_x_);
  if (!all_finite(trial_x_)) return infinity;
  frame_.constraints.evaluate(trial_x_, trial_residuals_);
  return all_finite(trial_residuals_) ? frame_.units.violation(trial_residuals_) : infinity;
}

void Restoration::correct(const Vector& target, double reach, Vector& x, Vector& residuals) {
  constexpr int most_rounds = 8;  // Newton's method needs fewer, unless the step was too long anyway
  const Units& units = frame_.units;
  const double enough =
      std::max(units.violation_noise(units.length(x)), 0.01 * target.cwiseProduct(units.weights).norm());
  double gap = units.violation(residuals - target);
  for (int round = 0; round < most_rounds && gap > enough && reach > 0; ++round) {
    Geometry& geometry = scratch_geometry();
    if (!geometry.move_to(x)) return;
    geometry.normal_step(residuals - target, reach, step_);
    if (try_step(geometry, x) == infinity) return;
    const double previous = std::exchange(gap, units.violation(trial_residuals_ - target));
    if (gap >= previous) return;
    x.swap(trial_x_);
    residuals.swap(trial_residuals_);
    reach -= step_.coordinates.norm();
    if (gap > 0.6 * previous) return;
  }
}

// The units may be far too small for the constraints. A radius that hides every gain would then pass for a
// stationary point, so it grows until the gain shows.
double Restoration::first_radius(Geometry& geometry, const Vector& x, const Vector& residuals) {
  constexpr double visible = 1e-6;
  constexpr double largest = 1e100;
  const double violation = frame_.units.violation(residuals);
  double radius = std::max({1.0, frame_.units.length(x), violation});
  while (radius < largest) {
    geometry.normal_step(residuals, radius, step_);
    if (!step_.capped || violation - step_.remaining > visible * violation) break;
    radius *= 100;
  }
  return radius;
}

bool Restoration::approach(Vector& x, Vector& residuals, std::optional<double> start_radius) {
  int rounds = 60;  // Enough to quarter the radius from any sane size down to rounding
  return descend(x, residuals, start_radius, 0, rounds);
}

bool Restoration::approach_sparingly(Vector& x, Vector& residuals, int& evaluations) {
  constexpr double least_gain = 1e-3;
  return descend(x, residuals, {}, least_gain, evaluations);
}

bool Restoration::descend(Vector& x, Vector& residuals, std::optional<double> start_radius, double least_gain,
                          int& rounds) {
  constexpr double negligible = 1e-12;
  const Units& units = frame_.units;
  Geometry& geometry = scratch_geometry();
  if (!geometry.move_to(x)) return false;
  double radius = start_radius ? *start_radius : first_radius(geometry, x, residuals);
  for (; rounds > 0 && !test_.passes(x, residuals); --rounds) {
    const double violation = units.violation(residuals);
    geometry.normal_step(residuals, radius, step_);
    const double predicted = violation - step_.remaining;
    const double gained = violation - try_step(geometry, x);
    // Where J is nearly zero the prediction alone proves nothing: curvature may still bring a gain.
    if (std::max(predicted, std::abs(gained)) <= negligible * violation) return false;
    // A capped step that gains all that it promised was only too short.
    const bool has_faded = std::max(predicted, std::abs(gained)) <= least_gain * violation &&
                           (!step_.capped || gained < 0.9 * predicted);
    const double length = step_.coordinates.norm();
    radius = gained > 0.5 * predicted   ? std::max(radius, 3 * length)
             : gained > 0.1 * predicted ? length
                                        : length / 4;
    if (gained <= 0 && has_faded) return false;
    if (gained <= 0) continue;
    if (geometry.move_to(trial_x_)) {
      x.swap(trial_x_);
      residuals.swap(trial_residuals_);
    } else {  // No derivatives there
      geometry.move_to(x);
      radius = length / 4;
    }
    if (has_faded) break;
  }
  return test_.passes(x, residuals);
}

bool Restoration::leap(Vector& x, Vector& residuals) {
  constexpr int most_rounds = 30;
  Geometry& geometry = scratch_geometry();
  for (int round = 0; round < most_rounds && geometry.move_to(x); ++round) {
    if (test_.passes(x, residuals)) return true;
    geometry.normal_step(residuals, infinity, step_);
    const bool has_root = step_.remaining < frame_.units.violation(residuals) / 2;
    if (!has_root || try_step(geometry, x) == infinity) return false;
    x.swap(trial_x_);
    residuals.swap(trial_residuals_);
  }
  return false;
}

bool Restoration::is_false_minimum(const Vector& x, const Vector& residuals) {
  constexpr double near = 1e-5;
  constexpr double share = 1e-3;
  Geometry& geometry = scratch_geometry();
  if (!geometry.move_to(x)) return false;
  const double violation = frame_.units.violation(residuals);
  geometry.normal_step(residuals, infinity, step_);
  if (step_.remaining > violation / 2) return false;
  // Rounding: the linearisation has a root very near, and c is much the same there.
  const bool is_near = step_.coordinates.norm() <= near * std::max(1.0, frame_.units.length(x));
  if (is_near && try_step(geometry, x) <= 10 * violation) return true;
  // A wrong Jacobian: the violation falls where it is said to rise.
  step_.coordinates *= -share;
  return try_step(geometry, x) < (1 - share / 10) * violation;
}

}  // namespace svrsqp::solver
