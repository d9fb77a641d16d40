#include "solver/automatic/feasibility_search.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "solver/automatic/violation_descent.hpp"
#include "solver/dense_products.hpp"

namespace svrsqp::solver {

FeasibilitySearch::FeasibilitySearch(Frame& frame, Restoration& restoration, const Monitor& monitor,
                                     std::uint64_t seed)
    : frame_(frame), restoration_(restoration), monitor_(monitor), seed_(seed), start_(frame.point.x) {}

std::optional<Ending> FeasibilitySearch::run(Point& point) {
  SumBlocks& sums = frame_.constraints.sums();
  sums.read_all();  // An estimate could prove neither that a point is feasible nor that none is
  std::optional<Ending> ending = search(point);
  sums.read_own_batch();
  return ending;
}

std::optional<Ending> FeasibilitySearch::search(Point& point) {
  const double before = frame_.units.violation(point.residuals);
  const bool takes_passes = frame_.model != nullptr && frame_.constraints.sums().take_passes();
  const Outcome outcome = takes_passes           ? minimize_sparingly(point)
                          : try_shortcuts(point) ? Outcome::feasible
                                                 : minimize_with_restarts(point);
  if (outcome == Outcome::feasible) {
    witness(point.x);
    return std::nullopt;
  }
  if (auto ending = monitor_.reason_to_stop(0)) return ending;
  if (!has_witness()) {
    // A search that is slow but gaining is taken up again when ordinary steps have had their turn.
    if (outcome == Outcome::unfinished && frame_.units.violation(point.residuals) < before / 2) return {};
    return explain(outcome, point);
  }
  point.x = witness_;
  frame_.constraints.evaluate(point.x, point.residuals);
  return std::nullopt;
}

// Each of these takes a few dozen evaluations at most, where the full search takes thousands. The run's own
// long steps may have led it astray, so the last two go back to its start, one of them by short steps and
// with the rows in the user's units.
bool FeasibilitySearch::try_shortcuts(Point& point) {
  if (frame_.constraints.is_linear()) return false;
  if (restoration_.approach(point.x, point.residuals)) return true;
  Point other = point;
  const auto go_back = [&] {
    other.x = start_;
    frame_.constraints.evaluate(other.x, other.residuals);
  };
  bool found = restoration_.leap(other.x, other.residuals);
  if (!found && !has_witness()) {
    go_back();
    Vector weights = Vector::Ones(other.residuals.size());
    frame_.units.weights.swap(weights);
    found = restoration_.approach(other.x, other.residuals, 1.0);
    frame_.units.weights.swap(weights);
  }
  if (!found && !has_witness()) {
    go_back();
    found = restoration_.leap(other.x, other.residuals);
  }
  if (found) point = std::move(other);
  return found;
}

// Gauss–Newton and L-BFGS take turns. A point is stationary only if neither can improve on it.
FeasibilitySearch::Outcome FeasibilitySearch::minimize(Point& point) {
  constexpr int most_turns = 20;  // A few thousand evaluations
  constexpr double least_gain = 1e-6;
  for (int turn = 0; turn < most_turns && !monitor_.reason_to_stop(0); ++turn) {
    const double before = frame_.units.violation(point.residuals);
    if (restoration_.approach(point.x, point.residuals)) return Outcome::feasible;
    if (!frame_.constraints.is_linear()) descend_on_violation(frame_, monitor_, point.x, point.residuals);
    if (frame_.units.violation(point.residuals) > (1 - least_gain) * before) return Outcome::stationary;
  }
  return Outcome::unfinished;
}

// A stationary point of the violation may be a saddle, a maximum, a plateau or a poor local minimum.
FeasibilitySearch::Outcome FeasibilitySearch::minimize_with_restarts(Point& best) {
  // Linear constraints have no such points; their one restart tells whether they are defined.
  const int restarts = frame_.constraints.is_linear() ? 1 : 16;
  Outcome outcome = minimize(best);
  Random random = make_random(seed_, Stream::escape);
  Point other = best;
  bool any_defined = false;
  for (int number = 0; number < restarts && outcome == Outcome::stationary; ++number) {
    if (!place_restart(number, best.x, random, other)) continue;
    any_defined = true;
    const Outcome other_outcome = minimize(other);
    if (other_outcome == Outcome::feasible ||
        frame_.units.violation(other.residuals) < 0.999 * frame_.units.violation(best.residuals)) {
      outcome = other_outcome;
      best = other;
    }
  }
  if (any_defined) fault_.clear();
  return outcome;
}

// Mean predictions cost a pass each time, but they are monotone in η, so their violation seldom has a poor
// local minimum. One restart leaves a point that is stationary by symmetry, as zero coefficients can be.
FeasibilitySearch::Outcome FeasibilitySearch::minimize_sparingly(Point& best) {
  constexpr int most_passes = 60;
  constexpr int passes_before_restart = 6;
  int passes = most_passes;
  if (restoration_.approach_sparingly(best.x, best.residuals, passes)) return Outcome::feasible;
  if (passes == 0) return Outcome::unfinished;
  if (most_passes - passes > passes_before_restart) return Outcome::stationary;
  Random random = make_random(seed_, Stream::escape);
  Point other = best;
  if (!place_restart(0, best.x, random, other)) return Outcome::stationary;
  fault_.clear();
  const bool found = restoration_.approach_sparingly(other.x, other.residuals, passes);
  if (found || frame_.units.violation(other.residuals) < frame_.units.violation(best.residuals)) best = other;
  return found ? Outcome::feasible : passes == 0 ? Outcome::unfinished : Outcome::stationary;
}

// The first restart goes downhill in the objective, and the others in random directions, ever further. Every
// other one is in the user's units, and every third from the origin, in case the start is on a plateau.
// False if the constraints are undefined there, and nearer too.
bool FeasibilitySearch::place_restart(int number, const Vector& best, Random& random, Point& point) {
  constexpr int most_retreats = 8;
  const Index n = best.size();
  const Vector centre = number % 3 == 2 ? Vector::Zero(n) : best;
  const Vector unit = number % 2 == 1 ? Vector::Ones(n) : frame_.units.unit;
  Vector direction = -frame_.point.gradient.cwiseProduct(unit).normalized();
  if (number > 0 || direction.isZero()) direction = random_direction(n, random);
  double distance = 0.1 * std::pow(1.6, number) * std::max(1.0, centre.cwiseQuotient(unit).norm());
  for (int retreat = 0; retreat < most_retreats; ++retreat, distance /= 10) {
    point.x = centre + distance * direction.cwiseProduct(unit);
    frame_.separable.clamp(point.x);
    frame_.constraints.evaluate(point.x, point.residuals);
    if (all_finite(point.residuals)) frame_.constraints.update_jacobian(point.x);
    const std::string fault = first_fault(point, frame_.constraints);
    if (fault.empty()) return true;
    fault_ = fault;
  }
  return false;
}

Ending FeasibilitySearch::explain(Outcome outcome, const Point& point) {
  if (outcome == Outcome::unfinished) {
    return {Status::stalled, "the constraints' violation falls too slowly to reach zero"};
  }
  if (!fault_.empty()) return {Status::evaluation_error, fault_ + " at every trial point, however near"};
  if (restoration_.is_false_minimum(point.x, point.residuals)) {
    return {Status::stalled,
            "no step lowers the constraints' violation any further; a derivative may be wrong, or the "
            "tolerance may be below their rounding error"};
  }
  return {Status::infeasible, conflict(point)};
}

// At a least-squares point, the rows that are still violated are those that contradict each other, together
// with the bounds that their pull presses against.
std::string FeasibilitySearch::conflict(const Point& point) const {
  constexpr Index most_named = 8;
  constexpr double visible = 1e-5;
  ConstraintStack& constraints = frame_.constraints;
  std::string names;
  Index count = 0;
  const auto add = [&](const auto& name) {
    if (++count <= most_named) names += (count > 1 ? " and " : "") + name();
  };
  const Vector weighted = constraints.excess(point.residuals).cwiseProduct(frame_.units.weights);
  const double threshold = visible * largest_magnitude(weighted);
  for (Index i = 0; i < weighted.size(); ++i) {
    if (std::abs(weighted[i]) >= threshold) add([&] { return constraints.name(i); });
  }
  const Limits& bounds = frame_.separable.bounds();
  const Vector factors = weighted.cwiseProduct(frame_.units.weights);
  Vector rise = Vector::Zero(point.x.size());
  constraints.update_jacobian(point.x);
  add_transposed(constraints.jacobian(), factors.size(), factors.data(), rise.data());
  std::set<std::string> named_bounds;  // Several may share a name
  for (Index j = 0; j < bounds.lower.size(); ++j) {
    const bool upper = rise[j] < 0;
    if (std::abs(rise[j]) * frame_.units.unit[j] < threshold ||
        point.x[j] != (upper ? bounds.upper : bounds.lower)[j])
      continue;
    const auto name = [&] { return frame_.separable.name(j, upper); };
    if (named_bounds.insert(name()).second) add(name);
  }
  if (count > most_named) names += fmt::format(" and {} more", count - most_named);
  return fmt::format("{} {}{}; the least violation found is {:.3g}{}",
                     constraints.is_linear() ? "no point satisfies" : "found no point that satisfies", names,
                     count > 1 ? " together" : "", constraints.feasibility(point.residuals), remedy(point));
}

// Rows that depend on each other clash if their limits were rounded, and then a looser tolerance is what the
// user wants. The stack's Jacobian must be at the point.
std::string FeasibilitySearch::remedy(const Point& point) const {
  constexpr double slight = 0.05;  // Of a row's value
  const ConstraintStack& constraints = frame_.constraints;
  const Vector excess = constraints.excess(point.residuals).cwiseAbs();
  const Vector values = (point.residuals + constraints.offsets()).cwiseAbs();
  for (Index i = 0; i < excess.size(); ++i) {
    const double size = constraints.jacobian().row(i).cwiseAbs().dot(point.x.cwiseAbs());
    if (excess[i] > slight * std::max(size, values[i])) return {};
  }
  const double needed = restoration_.test().tolerance_needed(point.x, point.residuals);
  if (!std::isfinite(needed)) return {};
  return fmt::format(
      ". If that comes from rounded numbers, drop a constraint that the others imply, or accept it with "
      "--tol {:g}, which loosens the whole fit",
      std::pow(10.0, std::ceil(std::log10(2 * needed))));
}

}  // namespace svrsqp::solver
