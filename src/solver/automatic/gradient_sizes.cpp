#include "solver/automatic/gradient_sizes.hpp"

#include <utility>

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
}

// A poor start can be far steeper than the neighbourhood of the solution, so the past counts for little. It
// matters where all terms fade together, as they do in exp(−x).
Vector GradientSizes::of_terms() const {
  constexpr double share_of_past = 1e-3;
  return terms_.cwiseMax(magnitudes_).cwiseMax(share_of_past * largest_terms_);
}

// With a curvature of h = size / |x|, such a variable would matter to f if it were √(range / h). That stands
// in for its own size, up to its unit.
Vector GradientSizes::typical() const {
  const Eigen::ArrayXd sizes = of_terms().cwiseMax(of_curvature_);
  const Eigen::ArrayXd lengths = variables();
  const Eigen::ArrayXd curvatures = sizes / lengths;
  const double range = (sizes * lengths).sum();
  return sizes.max((range * curvatures).sqrt().min(curvatures * frame_.units.unit.array()));
}

Vector GradientSizes::variables() const {
  const Vector sizes = frame_.point.x.cwiseAbs().cwiseMax(start_.cwiseAbs());
  return (sizes.array() > 0).select(sizes, frame_.units.unit);
}

void GradientSizes::measure_curvature(bool at_least_a_unit) {
  constexpr double stretch = 1e-2;
  const Point& point = frame_.point;
  const Vector sizes = at_least_a_unit ? variables().cwiseMax(frame_.units.unit) : variables();
  const auto is_near = [&](const Vector& a, const Vector& b) {
    return ((a - b).array().abs() <= stretch * sizes.array()).all();
  };
  if (measured_x_.size() > 0 && is_near(measured_x_, point.x) && is_near(measured_sizes_, sizes)) return;
  measured_x_ = point.x;
  measured_sizes_ = sizes;
  if (const auto change = response_to(stretch * sizes)) of_curvature_ = *change / stretch;
}

// A huge x must not excuse an entry that still matters, so there is a ceiling.
Vector GradientSizes::measure_rounding() {
  constexpr double ceiling = 1e-2;
  const auto change = response_to(16 * epsilon * frame_.point.x.cwiseAbs());
  return change ? Vector(change->cwiseMin(ceiling * terms_.cwiseMax(largest_terms_)))
                : Vector::Zero(start_.size());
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
  return (probe.gradient - point.gradient).cwiseAbs();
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
