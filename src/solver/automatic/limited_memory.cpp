#include "solver/automatic/limited_memory.hpp"

#include <algorithm>

#include "solver/dense_products.hpp"

namespace svrsqp::solver {
namespace {

// Sets v's coordinates across the constraints to `normal`, or to zero.
void set_normal_part(const RowSpace& rows, const Vector* normal, Vector& v) {
  Vector change = Vector::Zero(rows.capacity());
  rows.project(v, change);
  change = normal == nullptr ? Vector(-change) : Vector(*normal - change);
  rows.expand(change, v);
}

}  // namespace

LimitedMemory::LimitedMemory(Index dimension, Index pairs)
    : capacity_(pairs), pairs_(2 * pairs, dimension), products_(2 * pairs, pairs) {}

bool LimitedMemory::prepare(const Frame& frame, double /*normal_length*/) {
  if (!has_learnt_) inverse_size_ = 1 / first_curvature(frame);
  previous_x_ = frame.point.x;
  previous_gradient_ = frame.reduced_gradient;
  return true;
}

// The two-loop recursion, run on inner products, so that it reads the pairs twice in all.
double LimitedMemory::solve(const Frame& frame, const Vector& gradient, const Vector& normal, Vector& step) {
  Vector overlaps(2 * stored_);
  Vector factors(2 * stored_);
  Vector alpha(stored_);
  multiply(pairs_, 2 * stored_, gradient.data(), overlaps.data(), frame.threads);
  for (Index age = 0; age < stored_; ++age) {  // α_k = s_kᵀ(g − Σ_newer α y) / s_kᵀy_k
    const Index k = slot(age);
    double product = overlaps[2 * k];
    for (Index newer = 0; newer < age; ++newer) product -= alpha[slot(newer)] * products_(2 * k, slot(newer));
    alpha[k] = product / products_(2 * k, k);
    factors[2 * k + 1] = inverse_size_ * alpha[k];
  }
  for (Index age = stored_ - 1; age >= 0; --age) {  // β_k = y_kᵀ(γ(g − Σ α y) + Σ_older (α − β) s) / s_kᵀy_k
    const Index k = slot(age);
    double product = inverse_size_ * overlaps[2 * k + 1];
    for (Index other = 0; other < stored_; ++other)
      product -= factors[2 * other + 1] * products_(2 * other + 1, k);
    for (Index older = age + 1; older < stored_; ++older) {
      product -= factors[2 * slot(older)] * products_(2 * slot(older), k);
    }
    factors[2 * k] = product / products_(2 * k, k) - alpha[k];
  }
  step = -inverse_size_ * gradient;
  add_transposed(pairs_, 2 * stored_, factors.data(), step.data(), frame.threads);
  const double curvature = -gradient.dot(step) + normal.squaredNorm() / inverse_size_;
  // Once linear constraints hold, the gradient and the pairs lie along them already.
  if (!frame.constraints.is_linear() || frame.violation > frame.violation_noise()) {
    set_normal_part(frame.geometry.rows(), &normal, step);
  }
  return curvature;
}

void LimitedMemory::remember(const Vector& s, const Vector& y, int threads) {
  newest_ = (newest_ + 1) % capacity_;
  stored_ = std::min(stored_ + 1, capacity_);
  pairs_.row(2 * newest_) = s.transpose();
  pairs_.row(2 * newest_ + 1) = y.transpose();
  Vector overlaps(2 * stored_);
  multiply(pairs_, 2 * stored_, y.data(), overlaps.data(), threads);
  products_.col(newest_).head(2 * stored_) = overlaps;
  for (Index k = 0; k < stored_; ++k) products_(2 * newest_ + 1, k) = overlaps[2 * k + 1];
}

void LimitedMemory::learn(const Frame& frame, const StepReport& report) {
  s_ = (frame.point.x - previous_x_).cwiseQuotient(frame.units.unit);
  y_ = frame.reduced_gradient - previous_gradient_;
  const double whole = s_.squaredNorm();
  if (!frame.constraints.is_linear() || report.normal_length > 1e-6 * std::sqrt(whole)) {
    set_normal_part(frame.geometry.rows(), nullptr, s_);
    set_normal_part(frame.geometry.rows(), nullptr, y_);
    // A move mostly across the constraints says little about curvature along them.
    if (s_.squaredNorm() < 0.5 * whole) return;
  }
  const double assumed = -report.step_size * s_.dot(previous_gradient_);  // Hs = −α g
  if (!(assumed > 0)) return;
  if (const double seen = s_.dot(y_); seen < 0.2 * assumed && (has_learnt_ || seen <= 0)) {
    y_ = damped_change(y_, -report.step_size * previous_gradient_, seen, assumed);
  }
  const double inverse_size = s_.dot(y_) / y_.squaredNorm();
  if (!std::isnormal(inverse_size) || inverse_size < 0) return;
  inverse_size_ = inverse_size;
  has_learnt_ = true;
  if (capacity_ > 0) remember(s_, y_, frame.threads);
}

bool LimitedMemory::fall_back() {
  stored_ = 0;
  newest_ = -1;
  return std::exchange(has_learnt_, false);
}

}  // namespace svrsqp::solver
