#include "solver/automatic/limited_memory.hpp"

#include "solver/polyhedral/projected_memory.hpp"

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

bool LimitedMemory::prepare(const Frame& frame, double /*normal_length*/) {
  if (!has_learnt_) inverse_size_ = 1 / first_curvature(frame);
  previous_x_ = frame.point.x;
  previous_gradient_ = frame.reduced_gradient;
  return true;
}

void LimitedMemory::solve(const Frame& frame, Plan& plan) {
  const Vector& normal = plan.normal.coordinates;
  memory_.descend(frame.reduced_gradient, inverse_size_, frame.threads, plan.step);
  plan.curvature = -frame.reduced_gradient.dot(plan.step) + normal.squaredNorm() / inverse_size_;
  // Once linear constraints hold, the gradient and the pairs lie along them already.
  if (!frame.constraints.is_linear() || frame.violation > frame.violation_noise()) {
    set_normal_part(frame.rows(), &normal, plan.step);
  }
}

void LimitedMemory::learn(const Frame& frame, const StepReport& report) {
  s_ = (frame.point.x - previous_x_).cwiseQuotient(frame.units.unit);
  y_ = frame.reduced_gradient - previous_gradient_;
  const double whole = s_.squaredNorm();
  if (!frame.constraints.is_linear() || report.normal_length > 1e-6 * std::sqrt(whole)) {
    set_normal_part(frame.rows(), nullptr, s_);
    set_normal_part(frame.rows(), nullptr, y_);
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
  memory_.remember(s_, y_, frame.threads);
}

bool LimitedMemory::fall_back() {
  memory_.clear();
  return std::exchange(has_learnt_, false);
}

std::unique_ptr<CurvatureModel> make_limited_memory(const Frame& frame, Index pairs) {
  if (frame.is_polyhedral()) return std::make_unique<ProjectedMemory>(frame.point.x.size(), pairs);
  return std::make_unique<LimitedMemory>(frame.point.x.size(), pairs);
}

}  // namespace svrsqp::solver
