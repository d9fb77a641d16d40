#include "solver/published/kkt_system.hpp"

#include <fmt/format.h>

#include <limits>

#include "solver/dense_products.hpp"

namespace svrsqp::solver {

KktSystem::KktSystem(const Problem& problem, ConstraintStack& constraints)
    : problem_(problem),
      constraints_(constraints),
      rows_(constraints.count(), problem.objective->dimension()),
      normal_(rows_.capacity()),
      dual_(rows_.capacity()) {
  if (!problem.step_metric) return;
  const Index n = problem.objective->dimension();
  const Index size = n + rows_.capacity();
  metric_.setIdentity(n, n);
  system_.setZero(size, size);
  right_side_.resize(size);
  solution_.resize(size);
}

std::optional<Ending> KktSystem::update(const Vector& x) {
  const bool changed = constraints_.update_jacobian(x) || !factorized_;
  if (!constraints_.jacobian_is_finite()) {
    return Ending{Status::evaluation_error, "the constraints' Jacobian is not finite"};
  }
  if (changed) rows_.factorize(constraints_.jacobian());
  factorized_ = true;
  if (rows_.rank() < constraints_.count()) {
    return Ending{
        Status::stalled,
        fmt::format("the KKT system is singular: the gradient of {} is zero or depends on those before it",
                    constraints_.name(rows_.first_dependent_row()))};
  }
  return problem_.step_metric ? update_metric(x, changed) : std::nullopt;
}

// H is divided by its size, so that its units do not decide whether the system looks singular.
std::optional<Ending> KktSystem::update_metric(const Vector& x, bool jacobian_changed) {
  const Index n = x.size();
  const Index m = rows_.rank();
  problem_.step_metric(x, metric_);
  require_size(metric_, n, n, "step_metric's H");
  if (!all_finite(metric_.data(), metric_.size())) return Ending{Status::evaluation_error, "H is not finite"};
  if (!jacobian_changed && metric_ == factorized_metric_) return std::nullopt;
  factorized_metric_ = metric_;
  metric_size_ = std::max(metric_.cwiseAbs().maxCoeff(), std::numeric_limits<double>::min());
  system_.topLeftCorner(n, n) = metric_ / metric_size_;
  system_.bottomLeftCorner(m, n) = rows_.basis();
  system_.topRightCorner(n, m) = rows_.basis().transpose();
  factors_.compute(system_);
  if (factors_.matrixLU().diagonal().cwiseAbs().minCoeff() > std::numeric_limits<double>::epsilon()) {
    return std::nullopt;
  }
  return Ending{Status::stalled, "the KKT system is singular: H is singular on the Jacobian's null space"};
}

void KktSystem::solve(const Vector& gradient, const Vector& residuals, Direction& direction) {
  Vector& d = direction.d;
  rows_.solve(residuals, normal_);
  if (problem_.step_metric) {
    right_side_ << -gradient / metric_size_, -normal_;
    solution_ = factors_.solve(right_side_);
    d = solution_.head(d.size());
    dual_ = metric_size_ * solution_.tail(dual_.size());
    multiply(metric_, d.size(), d.data(), solution_.data());
    direction.curvature = d.dot(solution_.head(d.size()));
    direction.squared_norm = d.squaredNorm();
    direction.c_dot_y = normal_.dot(dual_);
  } else {  // z = w − Qg and d = −g − Qᵀz; `dual_` holds −z
    rows_.project(gradient, dual_);
    dual_ -= normal_;
    d = -gradient;
    rows_.expand(dual_, d);
    direction.curvature = direction.squared_norm = d.squaredNorm();
    direction.c_dot_y = -normal_.dot(dual_);
  }
  direction.violation = residuals.lpNorm<1>();
}

}  // namespace svrsqp::solver
