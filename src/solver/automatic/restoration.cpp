#include "solver/automatic/restoration.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "solver/dense_products.hpp"

namespace svrsqp::solver {

Restoration::Restoration(Frame& frame, const Monitor& monitor, double tol, std::uint64_t seed)
    : frame_(frame), monitor_(monitor), tol_(tol), seed_(seed), trial_residuals_(frame.constraints.count()) {}

Geometry& Restoration::scratch_geometry() {
  if (frame_.constraints.is_linear()) return frame_.geometry;
  return geometry_ ? *geometry_ : geometry_.emplace(frame_.constraints, frame_.units, frame_.threads);
}

// The terms of c_i are taken to be those of its linearisation: each J_ij x_j, and a constant.
bool Restoration::is_feasible(const Vector& x, const Vector& residuals) const {
  for (Index i = 0; i < residuals.size(); ++i) {
    if (std::abs(residuals[i]) <= tol_) continue;
    const auto terms = frame_.constraints.jacobian().row(i).transpose().cwiseProduct(x);
    const double magnitude = terms.cwiseAbs().sum() + std::abs(residuals[i] - terms.sum());
    if (!(std::abs(residuals[i]) <= 100 * epsilon * magnitude)) return false;
  }
  return true;
}

bool Restoration::try_step(Geometry& geometry, const Vector& x) {
  trial_x_ = x;
  geometry.add_step(step_.coordinates, trial_x_);
  if (!all_finite(trial_x_)) return false;
  frame_.constraints.evaluate(trial_x_, trial_residuals_);
  return all_finite(trial_residuals_);
}

void Restoration::correct(const Vector& target, double reach, Vector& x, Vector& residuals) {
  const Units& units = frame_.units;
  const double enough = std::max(units.violation_noise(units.length(x)), 0.01 * units.violation(target));
  double gap = units.violation(residuals - target);
  for (int round = 0; round < 8.0 && gap > enough && reach > 0; ++round) {
    Geometry& geometry = scratch_geometry();
    if (!geometry.move_to(x)) return;
    geometry.normal_step(residuals - target, reach, step_);
    if (!try_step(geometry, x)) return;
    const double previous = std::exchange(gap, units.violation(trial_residuals_ - target));
    if (gap >= previous) return;
    x.swap(trial_x_);
    residuals.swap(trial_residuals_);
    reach -= step_.coordinates.norm();
    if (gap > 0.6 * previous) return;
  }
}

// Gauss–Newton in a trust region.
Restoration::Outcome Restoration::minimize_violation(Vector& x, Vector& residuals) {
  constexpr int window = 20;
  const Units& units = frame_.units;
  Geometry& geometry = scratch_geometry();
  double violation = units.violation(residuals);
  double radius = std::max({1.0, units.length(x), violation});
  double at_window_start = violation;
  if (!geometry.move_to(x)) return Outcome::stationary;
  for (int round = 1; round <= 100 * window && !monitor_.reason_to_stop(0); ++round) {
    if (is_feasible(x, residuals)) return Outcome::feasible;
    geometry.normal_step(residuals, radius, step_);
    const double predicted = violation - step_.remaining;
    if (predicted <= 1e-14 * violation) return Outcome::stationary;
    const double gained = try_step(geometry, x) ? violation - units.violation(trial_residuals_) : 0;
    const double length = step_.coordinates.norm();
    radius = gained > 0.5 * predicted   ? std::max(radius, 3 * length)
             : gained > 0.1 * predicted ? length
                                        : length / 4;
    if (gained > 0 && geometry.move_to(trial_x_)) {
      x.swap(trial_x_);
      residuals.swap(trial_residuals_);
      violation = units.violation(residuals);
    } else if (gained > 0) {  // No derivatives there
      geometry.move_to(x);
      radius = length / 4;
    }
    if (round % window != 0) continue;
    if (violation > (1 - 1e-7) * std::exchange(at_window_start, violation)) return Outcome::stationary;
  }
  return Outcome::unfinished;
}

std::optional<Ending> Restoration::restore(Vector& x, Vector& residuals) {
  const Units& units = frame_.units;
  x = frame_.point.x;
  residuals = frame_.point.residuals;
  Outcome outcome = minimize_violation(x, residuals);

  // A stationary point of the violation may be a saddle, a maximum or a poor local minimum. The first restart
  // goes downhill in the objective, and the others in random directions, ever further.
  Random random = make_random(seed_, Stream::escape);
  Vector other_residuals(residuals.size());
  const int restarts = frame_.constraints.is_linear() ? 0 : 10;
  for (int restart = 0; restart < restarts && outcome == Outcome::stationary; ++restart) {
    const Vector direction = restart == 0
                                 ? Vector(-frame_.point.gradient.cwiseProduct(units.unit).normalized())
                                 : random_direction(x.size(), random);
    const double distance = 0.1 * std::pow(1.6, restart) * std::max(1.0, units.length(x));
    Vector other = x + distance * direction.cwiseProduct(units.unit);
    frame_.constraints.evaluate(other, other_residuals);
    if (!all_finite(other_residuals)) continue;
    const Outcome other_outcome = minimize_violation(other, other_residuals);
    if (other_outcome != Outcome::feasible &&
        units.violation(other_residuals) > 0.999 * units.violation(residuals)) {
      continue;
    }
    outcome = other_outcome;
    x = other;
    residuals = other_residuals;
  }
  if (outcome == Outcome::feasible) return std::nullopt;
  if (auto ending = monitor_.reason_to_stop(0)) return ending;
  if (outcome == Outcome::stationary) return Ending{Status::infeasible, conflict(residuals)};
  return Ending{Status::stalled, "the constraints' violation falls too slowly to reach zero"};
}

// At a least-squares point, the rows that are still violated are those that contradict each other.
std::string Restoration::conflict(const Vector& residuals) const {
  constexpr Index most_named = 8;
  const Vector weighted = residuals.cwiseProduct(frame_.units.weights).cwiseAbs();
  const double threshold = 1e-5 * weighted.maxCoeff();
  std::string names;
  Index count = 0;
  for (Index i = 0; i < weighted.size(); ++i) {
    if (weighted[i] < threshold || ++count > most_named) continue;
    names += (count > 1 ? " and " : "") + frame_.constraints.name(i);
  }
  if (count > most_named) names += fmt::format(" and {} more", count - most_named);
  return fmt::format("{} {}{}; the least violation found is {:.3g}",
                     frame_.constraints.is_linear() ? "no point satisfies" : "found no point that satisfies",
                     names, count > 1 ? " together" : "", largest_magnitude(residuals));
}

}  // namespace svrsqp::solver
