#include "solver/automatic/dense_bfgs.hpp"

#include <algorithm>

#include "solver/automatic/dense_kkt.hpp"
#include "solver/dense_products.hpp"

namespace svrsqp::solver {

DenseBfgs::DenseBfgs(const Frame& frame)
    : system_(make_dense_system(frame)),
      hessian_(frame.point.x.size(), frame.point.x.size()),
      ones_(Vector::Ones(hessian_.rows())),
      zeros_(Vector::Zero(hessian_.rows())) {}

bool DenseBfgs::prepare(const Frame& frame, double /*normal_length*/) {
  previous_x_ = frame.point.x;
  previous_gradient_ = frame.point.gradient;
  previous_jacobian_ = frame.constraints.jacobian();
  if (updates_ > 0 && system_->factorize(frame, hessian_, ones_, zeros_)) return true;
  updates_ = 0;
  hessian_.setIdentity();
  hessian_ *= first_curvature(frame);
  return system_->factorize(frame, hessian_, ones_, zeros_);
}

// H ← H − HssᵀH / sᵀHs + yyᵀ / sᵀy, where y is the change in the Lagrangian's gradient at the new
// multipliers.
void DenseBfgs::learn(const Frame& frame, const StepReport& /*report*/) {
  const Index n = hessian_.rows();
  const Vector s = (frame.point.x - previous_x_).cwiseQuotient(frame.units.unit);
  Vector y = frame.point.gradient - previous_gradient_;
  if (!frame.constraints.is_linear()) {
    previous_jacobian_ = frame.constraints.jacobian() - previous_jacobian_;
    add_transposed(previous_jacobian_, frame.multipliers.size(), frame.multipliers.data(), y.data());
  }
  y.array() *= frame.units.unit.array();

  Vector hs(n);
  multiply(hessian_, n, s.data(), hs.data());
  double assumed = s.dot(hs);
  const double seen = s.dot(y);
  // H has lost its small curvatures to rounding, and no update would bring them back.
  if (updates_ > 0 && assumed < DenseKkt::rounding_share * s.cwiseAbs2().dot(hessian_.diagonal()) &&
      seen > 0) {
    updates_ = 0;
    return;
  }
  if (!(assumed > 0) || !std::isfinite(assumed) || !all_finite(y)) return;

  // The first H is a guess, so the first pair sets its size.
  const double sizing = updates_ == 0 && seen > 0 ? std::max(seen / assumed, 1e-4) : 1;
  hs *= sizing;
  assumed *= sizing;
  y = damped_change(y, hs, seen, assumed);
  const double curvature = s.dot(y);
  for (Index j = 0; j < n; ++j) {
    hessian_.row(j) =
        sizing * hessian_.row(j) + (y[j] / curvature) * y.transpose() - (hs[j] / assumed) * hs.transpose();
  }
  ++updates_;
}

bool DenseBfgs::fall_back() { return std::exchange(updates_, 0) > 0; }

}  // namespace svrsqp::solver
