#include "solver/automatic/averaging_loop.hpp"

#include <algorithm>

#include "solver/dense_products.hpp"
#include "solver/gradient_estimate.hpp"

namespace svrsqp::solver {

AveragingLoop::AveragingLoop(Objective& objective, const Survey& survey, Frame& frame, const Descent& descent,
                             SampledHessian& model, Monitor& monitor, std::uint64_t seed)
    : objective_(objective),
      survey_(survey),
      frame_(frame),
      descent_(descent),
      model_(model),
      monitor_(monitor),
      sampler_(objective.terms(), make_random(seed, Stream::batches)),
      gradient_(objective.dimension()),
      residuals_(frame.constraints.count()),
      normal_(Vector::Zero(frame.geometry.rows().capacity())) {}

// Adds J(x)ᵀy to the gradient, and aims the normal step at c(x) = 0. Linear constraints need neither.
bool AveragingLoop::linearize_at(const Vector& x) {
  ConstraintStack& constraints = frame_.constraints;
  if (constraints.is_linear()) return true;
  constraints.evaluate(x, residuals_);
  constraints.update_jacobian(x);
  add_transposed(constraints.jacobian(), constraints.count(), frame_.multipliers.data(), gradient_.data());
  normal_.setZero();
  frame_.geometry.rows().solve(residuals_, normal_);
  normal_ = -normal_;
  return normal_.norm() <=
         0.3 * descent_.plan().step.norm();  // Beyond that, the snapshot's Jacobian misleads
}

bool AveragingLoop::propose(Vector& x) {
  const int batches = static_cast<int>(7.0);
  const Plan& plan = descent_.plan();
  const auto terms = static_cast<double>(objective_.terms());
  const double batch_size = 0.25 * terms / batches;
  if (batch_size < 3.0 * static_cast<double>(frame_.point.x.size()) || batch_size < 32 || plan.normal.capped)
    return false;
  if (model_.is_newton()) return false;
  if (rest_ > 0) return --rest_, false;
  if (monitor_.reason_to_stop(terms + 2.2 * batch_size * batches)) return false;

  sampler_.draw(survey_.scores, batch_size, batches);
  x = frame_.point.x + plan.step.cwiseProduct(frame_.units.unit);
  int s = 1;
  for (; s <= batches; ++s) {
    const Batch batch = sampler_.batch(s - 1);
    if (monitor_.reason_to_stop(terms + 2.0 * static_cast<double>(batch.indices.size()))) break;
    monitor_.charge(2.0 * static_cast<double>(batch.indices.size()));
    variance_reduced_gradient(objective_, frame_.point, x, batch, gradient_);
    if (!linearize_at(x) || !all_finite(gradient_)) break;
    const double share = std::min(1.0, 2.0 / (s + 1.0));
    gradient_.array() *= share * frame_.units.unit.array();
    const double curvature = model_.solve(frame_, gradient_, normal_, step_);
    // A step longer than the first means that H misses a direction, and whole steps would diverge.
    const double limit = std::min(1.0, 0.7 * std::sqrt(plan.curvature / curvature));
    x += limit * step_.cwiseProduct(frame_.units.unit);
  }
  return s > 1;
}

void AveragingLoop::learn(const SearchResult& result) {
  if (result.report.shortened) rest_ = failures_++;
}

}  // namespace svrsqp::solver
