#include "solver/automatic/gradient_sizes.hpp"

#include <utility>

#include "solver/dense_products.hpp"
#include "solver/sampling.hpp"

namespace svrsqp::solver {

GradientSizes::GradientSizes(Objective& objective, const Frame& frame, Monitor& monitor)
    : objective_(objective),
      frame_(frame),
      monitor_(monitor),
      start_(frame.point.x),
      largest_terms_(Vector::Zero(start_.size())),
      magnitudes_(largest_terms_),
      of_curvature_(largest_terms_) {}

void GradientSizes::observe() {
  terms_ = frame_.point.gradient.cwiseAbs();
  if (frame_.separable.has_l1()) terms_ += frame_.separable.l1();
  largest_terms_ = largest_terms_.cwiseMax(terms_);
  terms_ += frame_.constraints.pull_magnitudes(frame_.multipliers);
  highest_objective_ = std::max(highest_objective_, frame_.point.objective);
}

// A poor start can be far steeper than the neighbourhood of the solution, so the past counts for little. It
// matters where all terms fade together, as they do in exp(−x).
Vector GradientSizes::of_terms() const {
  constexpr double share_of_past = 1e-3;
  return terms_.cwiseMax(magnitudes_).cwiseMax(share_of_past * largest_terms_);
}

// A warm start may hold 1e-9 for a variable that should be 0, whose terms vanish with it. With a curvature of
// h = size / |x|, it would matter to f at √(range / h), which then stands in for its size, up to its unit.
// Where a pass is cheap, the run finds that out by itself.
Vector GradientSizes::typical() const {
  const Eigen::ArrayXd sizes = of_terms().cwiseMax(of_curvature_);
  if (objective_.terms() == 1) return sizes;
  const Eigen::ArrayXd lengths = variables();
  const Eigen::ArrayXd curvatures = sizes / lengths;
  const double range = (sizes * lengths).sum();
  const auto has_stayed = (frame_.point.x - start_).array().abs() < start_.array().abs();
  return has_stayed.select(sizes.max((range * curvatures).sqrt().min(curvatures * frame_.units.unit.array())),
                           sizes);
}

// A large |x| may only be a distant origin, so beyond the unit it counts for no more than rounding calls for.
Vector GradientSizes::variables() const {
  constexpr double least_share = 1e4 * epsilon;
  const Vector& unit = frame_.units.unit;
  const Vector magnitudes = frame_.point.x.cwiseAbs().cwiseMax(start_.cwiseAbs());
  const Vector travelled = (frame_.point.x - start_).cwiseAbs().cwiseMin(frame_.point.x.cwiseAbs());
  const Vector sizes = magnitudes.cwiseMin(unit).cwiseMax(travelled).cwiseMax(least_share * magnitudes);
  return (sizes.array() > 0).select(sizes, unit);
}

double GradientSizes::objective_range() const {
  return std::max({highest_objective_ - frame_.point.objective, change_by_terms(), change_by_curvature()});
}

void GradientSizes::measure_curvature() {
  constexpr double stretch = 1e-2;
  const Point& point = frame_.point;
  const Vector sizes = variables();
  const auto is_near = [&](const Vector& a, const Vector& b) {
    return ((a - b).array().abs() <= stretch * sizes.array()).all();
  };
  if (measured_x_.size() > 0 && is_near(measured_x_, point.x) && is_near(measured_sizes_, sizes)) return;
  measured_x_ = point.x;
  measured_sizes_ = sizes;
  if (const auto change = response_to(stretch * sizes)) of_curvature_ = *change / stretch;
}

Vector GradientSizes::measure_rounding() {
  return response_to(rounding_of_x()).value_or(Vector::Zero(start_.size()));
}

// A huge x or a stiff direction must not excuse an entry that still matters. So unless f itself is 0 to
// rounding, what is excused may only change it by a small share.
Vector GradientSizes::excused_by_rounding() {
  constexpr double ceiling = 3e-2;
  Vector change = measure_rounding();
  const double size = std::abs(frame_.point.objective);
  if (size <= change.dot(rounding_of_x())) return change;
  return change.cwiseMin(ceiling * size * variables().cwiseInverse());
}

// How far each entry of the gradient moves if each variable moves about so far. It takes a pass.
std::optional<Vector> GradientSizes::response_to(const Vector& moves) {
  const auto terms = static_cast<double>(objective_.terms());
  if (monitor_.reason_to_stop(terms)) return std::nullopt;
  monitor_.charge(terms);

  // Unequal moves, so that they cancel in no entry by symmetry.
  Random random = make_random(0, Stream::escape);
  std::uniform_real_distribution<double> share(0.5, 1);
  const Point& point = frame_.point;
  Point probe(point.x, 0);
  for (Index j = 0; j < moves.size(); ++j)
    probe.x[j] = frame_.separable.beside(j, point.x[j], share(random) * moves[j]);
  take_snapshot(objective_, probe);
  has_moved_snapshot_ = true;
  if (!std::isfinite(probe.objective) || !all_finite(probe.gradient)) return std::nullopt;
  Vector change = (probe.gradient - point.gradient).cwiseAbs();
  if (frame_.constraints.is_linear() || frame_.multipliers.isZero(0)) return change;
  const Vector pull_there = pull_at(probe.x);
  const Vector pull_change = (pull_there - pull_at(point.x)).cwiseAbs();
  return all_finite(pull_change) ? Vector(change + pull_change) : change;
}

// Jᵀy. The stack's Jacobian is left at x.
Vector GradientSizes::pull_at(const Vector& x) const {
  frame_.constraints.update_jacobian(x);
  Vector pull = Vector::Zero(x.size());
  add_transposed(frame_.constraints.jacobian(), frame_.multipliers.size(), frame_.multipliers.data(),
                 pull.data());
  return pull;
}

// Only batches use a snapshot's cache.
void GradientSizes::restore_snapshot() {
  if (!std::exchange(has_moved_snapshot_, false) || objective_.terms() == 1) return;
  const auto terms = static_cast<double>(objective_.terms());
  if (monitor_.reason_to_stop(terms)) return;
  monitor_.charge(terms);
  Point again = frame_.point;
  take_snapshot(objective_, again);
}

}  // namespace svrsqp::solver
