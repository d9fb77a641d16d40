#include "solver/polyhedral/projected_memory.hpp"

#include "solver/dense_products.hpp"

namespace svrsqp::solver {

bool ProjectedMemory::prepare(const Frame& frame, double /*normal_length*/) {
  if (!has_learnt_) inverse_size_ = 1 / first_curvature(frame);
  threads_ = frame.threads;
  previous_x_ = frame.point.x;
  previous_gradient_ = frame.polyhedron().smooth_gradient();
  previous_multipliers_ = frame.multipliers;
  return true;
}

double ProjectedMemory::solve(const FaceSpace& space, const Vector& gradient, const Vector& normal,
                              Vector& step) {
  space.unpack(gradient, dimension_, y_);
  memory_.descend(y_, inverse_size_, threads_, s_);
  space.pack(s_, step);
  const double curvature = -gradient.dot(step) + normal.squaredNorm() / inverse_size_;
  space.set_normal_part(normal, step);
  return curvature;
}

void ProjectedMemory::keep_along_face(Vector& v) {
  const FaceSpace& space = method_.space();
  space.pack(v, packed_);
  space.set_normal_part(Vector::Zero(space.rows().capacity()), packed_);
  space.unpack(packed_, dimension_, v);
}

// The pair belongs to the face that the step was taken on.
void ProjectedMemory::learn(const Frame& frame, const StepReport& /*report*/) {
  s_ = (frame.point.x - previous_x_).cwiseQuotient(frame.units.unit);
  y_ = frame.point.gradient;
  add_transposed(frame.constraints.jacobian(), previous_multipliers_.size(), previous_multipliers_.data(),
                 y_.data(), threads_);
  y_ = y_.cwiseProduct(frame.units.unit) - previous_gradient_;
  const double whole = s_.squaredNorm();
  keep_along_face(s_);
  keep_along_face(y_);
  // A move mostly across the face says little about curvature along it.
  if (!(s_.squaredNorm() > 0.5 * whole)) return;
  const double assumed = s_.squaredNorm() / inverse_size_;
  if (const double seen = s_.dot(y_); seen <= 1e-10 * assumed) {
    y_ = damped_change(y_, s_ / inverse_size_, seen, assumed);
  }
  const double inverse_size = s_.dot(y_) / y_.squaredNorm();
  if (!std::isnormal(inverse_size) || inverse_size < 0) return;
  inverse_size_ = inverse_size;
  has_learnt_ = true;
  memory_.remember(s_, y_, threads_);
}

bool ProjectedMemory::fall_back() {
  memory_.clear();
  return std::exchange(has_learnt_, false);
}

}  // namespace svrsqp::solver
