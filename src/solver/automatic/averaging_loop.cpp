#include "solver/automatic/averaging_loop.hpp"

#include <algorithm>

#include "solver/dense_products.hpp"
#include "solver/divided/divided_objective.hpp"
#include "solver/gradient_estimate.hpp"

namespace svrsqp::solver {
namespace {

// The error falls by about √(n / rows read) in each outer iteration, and the total time is flat around a
// quarter.
constexpr double share_of_terms = 0.25;
constexpr double most_batches = 6;

// With fewer rows than this for each variable, a batch's noise is as large as the step that it corrects.
constexpr double rows_per_variable = 3;
constexpr double smallest_batch = 32;

}  // namespace

AveragingLoop::AveragingLoop(Objective& objective, const Survey& survey, Frame& frame, const Descent& descent,
                             SampledHessian& model, Monitor& monitor, std::uint64_t seed)
    : objective_(objective),
      survey_(survey),
      frame_(frame),
      descent_(descent),
      model_(model),
      monitor_(monitor),
      sampler_(objective, seed, Stream::batches),
      terms_(static_cast<double>(objective.terms())),
      drawn_(std::min(share_of_terms * terms_, static_cast<double>(largest_batch(objective)))),
      gradient_(objective.dimension()),
      residuals_(frame.constraints.count()) {
  const double smallest =
      std::max(smallest_batch, rows_per_variable * static_cast<double>(objective.dimension()));
  batches_ = static_cast<int>(std::min(most_batches, drawn_ / smallest));
}

// Finds c(x), and adds J(x)ᵀy to the gradient.
void AveragingLoop::linearize_at(const Vector& x, const Batch& batch) {
  ConstraintStack& constraints = frame_.constraints;
  constraints.sums().read(batch);
  constraints.evaluate(x, residuals_);
  constraints.update_jacobian(x);
  constraints.sums().read_own_batch();
  add_transposed(constraints.jacobian(), constraints.count(), frame_.multipliers.data(), gradient_.data());
}

bool AveragingLoop::would_pay() {
  if (batches_ < 3 || descent_.plan().normal.capped || model_.is_newton()) return false;
  if (rest_ == 0) return !monitor_.reason_to_stop(terms_ + 2 * drawn_);
  --rest_;
  return false;
}

bool AveragingLoop::propose(Vector& x) {
  if (!would_pay()) return false;
  const Plan& plan = descent_.plan();
  const Vector& unit = frame_.units.unit;
  sampler_.draw(survey_.scores, drawn_ / batches_, batches_, frame_.threads);
  // 1/s is the running mean, with the least noise. While the curvature changes, later batches should count
  // more.
  const double recency = model_.is_settled() ? 0 : 0.5;

  const bool is_curved = !frame_.constraints.is_linear();
  frame_.move(1, plan.step, x);
  int s = 1;
  for (; s <= batches_; ++s) {
    const Batch batch = sampler_.batch(s - 1);
    const double cost = 2 * sampler_.cost(s - 1);
    if (monitor_.reason_to_stop(terms_ + cost)) break;
    monitor_.charge(cost);
    variance_reduced_gradient(objective_, frame_.point, x, batch, gradient_);
    if (is_curved) linearize_at(x, batch);
    if (!all_finite(gradient_)) break;
    gradient_.array() *= unit.array();
    const Estimate estimate{.x = x,
                            .gradient = gradient_,
                            .share = (1 + recency) / (s + recency),
                            .residuals = is_curved ? &residuals_ : nullptr,
                            .reach = 0.3 * plan.step.norm()};
    const std::optional<double> curvature = model_.system().refine(frame_, estimate, step_);
    if (!curvature) break;
    // A step as long as the first means that H misses a direction, and whole steps would diverge.
    x += std::min(1.0, 0.7 * std::sqrt(plan.curvature / *curvature)) * step_.cwiseProduct(unit);
    frame_.separable.land(frame_.point.x, x);
  }
  return s > 1;
}

void AveragingLoop::learn(const SearchResult& result) {
  if (result.report.shortened) rest_ = failures_++;
}

}  // namespace svrsqp::solver
