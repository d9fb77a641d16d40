#include "solver/automatic/merit.hpp"

#include <algorithm>

namespace svrsqp::solver {
namespace {

// gᵀd, and the change in the L1 term.
double predicted_slope(const Frame& frame, const Plan& plan) {
  if (frame.is_polyhedral()) {
    const Vector move = plan.step.cwiseProduct(frame.units.unit);
    return frame.point.gradient.dot(move) + frame.separable.change(frame.point.x, frame.point.x + move);
  }
  // gᵀd = rᵀd − yᵀJd, which does not cancel near a solution.
  const RowSpace& rows = frame.rows();
  const Vector moved =
      rows.coefficients().leftCols(rows.rank()).lazyProduct(plan.normal.coordinates.head(rows.rank()));
  return frame.reduced_gradient.dot(plan.step) - frame.multipliers.dot(moved);
}

}  // namespace

// As in (3.7), the gain in feasibility must be worth twice the model's rise in f; and φ is exact only if μ is
// above the multipliers. Unlike τ, μ may relax again, so that a poor start does not slow the whole run.
void Merit::adapt_to(const Frame& frame, Plan& plan) {
  const double gain = std::max(0.0, frame.violation - plan.normal.remaining);
  const double objective_slope = predicted_slope(frame, plan);

  double needed = 1.5 * frame.multipliers.cwiseQuotient(frame.units.weights).norm();
  if (gain > 10 * frame.violation_noise()) {
    needed = std::max(needed, 2 * (objective_slope + std::max(0.0, plan.curvature) / 2) / gain);
  }
  needed = std::max({needed, 0.1 * frame.reduced_gradient.norm(), 1e-100});
  penalty_ = std::max(needed, std::sqrt(penalty_) * std::sqrt(needed));
  plan.slope = objective_slope - penalty_ * gain;
  objective_size_ = std::max({std::abs(frame.point.objective), objective_size_ / 2, least_size_});
  largest_size_ = std::max(largest_size_, objective_size_);
}

bool Merit::suspect_cancellation() {
  least_size_ = 1e-3 * largest_size_;
  return least_size_ > 2 * objective_size_;
}

double Merit::change(const Frame& frame, const Point& trial) const {
  return (trial.objective - frame.point.objective) +
         penalty_ * (frame.units.violation(trial.residuals) - frame.violation);
}

// Sums that cancel inside f are hidden from us, so this is generous.
double Merit::noise(const Frame& frame) const {
  const double cancellation = frame.model == nullptr ? 0 : frame.model->slope * frame.predictor_noise;
  return 1e-11 * objective_size_ + cancellation + 10 * penalty_ * frame.violation_noise();
}

}  // namespace svrsqp::solver
