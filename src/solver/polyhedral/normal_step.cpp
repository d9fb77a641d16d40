// The polyhedron's normal step: the least of violation² + λ‖d‖² within the bounds.
#include <algorithm>

#include "solver/dense_products.hpp"
#include "solver/polyhedral/polyhedron.hpp"

namespace svrsqp::solver {
namespace {

// So little of the violation left counts as none.
constexpr double negligible_share = 1e-8;

}  // namespace

// With λ = 0, all rows are as hard as rounding allows.
void Polyhedron::soft_step(const Vector& residuals, const Limits& limits, const Limits& box, double lambda,
                           NormalStep& step) {
  const Vector softness = (lambda / units_.weights.cwiseProduct(lengths_).array().square().max(1e-200))
                              .max(least_softness_.array());
  const double tolerance = epsilon * largest_magnitude(limits.excess(Vector::Zero(residuals.size())));
  Vector multipliers;
  projection_.solve({origin_, ProjectionProblem::Kind::box, box, limits, tolerance, &softness}, multipliers,
                    step.coordinates);
  if (!step.coordinates.allFinite()) step.coordinates.setZero();
  step.remaining = units_.violation(residuals + row_values(step.coordinates).cwiseProduct(lengths_));
  if (step.remaining <= negligible_share * units_.violation(residuals)) step.remaining = 0;
}

// A small correction should not lift every variable off its bound, or off zero.
bool Polyhedron::try_without_leaving_kinks(const Vector& residuals, const Limits& limits, double radius,
                                           NormalStep& step) {
  const auto at_kink =
      box_.lower.array() == 0 || box_.upper.array() == 0 || (l1_.array() > 0 && zeros_.array() == 0);
  if (!at_kink.any()) return false;
  soft_step(residuals, limits, {at_kink.select(0.0, box_.lower), at_kink.select(0.0, box_.upper)}, 0, step);
  const double violation = units_.violation(residuals);
  const bool is_short = step.coordinates.norm() <= std::min(radius, 100 * violation);
  if (is_short && violation <= units_.violation_noise(length_)) step.remaining = 0;
  return is_short && step.remaining == 0;
}

// The step shrinks as λ grows, and is never longer than violation / (2√λ). Bisection on log λ finds the
// radius.
void Polyhedron::cap_step(const Vector& residuals, const Limits& limits, double radius, NormalStep& step) {
  constexpr int most_rounds = 20;
  const double largest_row = largest_magnitude(units_.weights.cwiseProduct(lengths_));
  double low = 1e-13 * largest_row * largest_row;
  soft_step(residuals, limits, box_, low, step);
  if (step.coordinates.norm() <= 1.1 * radius) return;
  step.capped = true;
  double high =
      std::min(1e200, units_.violation(residuals) * units_.weights.cwiseProduct(lengths_).norm() / radius);
  for (int round = 0; round < most_rounds; ++round) {
    const double lambda = std::sqrt(low) * std::sqrt(high);
    soft_step(residuals, limits, box_, lambda, step);
    const double length = step.coordinates.norm();
    if (length <= 1.1 * radius && length >= 0.7 * radius) return;
    (length > radius ? low : high) = lambda;
  }
  soft_step(residuals, limits, box_, high, step);
}

void Polyhedron::normal_step(const Vector& residuals, double radius, NormalStep& step) {
  step.capped = false;
  if (units_.violation(residuals) == 0) {
    step.coordinates = origin_;
    step.remaining = 0;
    return;
  }
  const Limits limits = row_limits(residuals);
  if (try_without_leaving_kinks(residuals, limits, radius, step)) return;
  soft_step(residuals, limits, box_, 0, step);
  if (step.remaining <= units_.violation_noise(length_)) step.remaining = 0;
  if (step.remaining > 0 || step.coordinates.norm() > radius) cap_step(residuals, limits, radius, step);
}

}  // namespace svrsqp::solver
