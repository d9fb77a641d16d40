#include "solver/automatic/level_sets.hpp"

#include <Eigen/Cholesky>
#include <algorithm>

namespace svrsqp::solver {

LevelSets::LevelSets(ConstraintStack& constraints, const Units& units, int threads)
    : constraints_(constraints),
      units_(units),
      rows_(constraints.count(), constraints.jacobian().cols(), threads) {}

bool LevelSets::move_to(const Vector& x) {
  constraints_.update_jacobian(x);
  if (!constraints_.jacobian_is_finite()) return false;
  if (!factorized_ || !constraints_.is_linear()) rows_.factorize(constraints_.jacobian(), &units_.unit);
  factorized_ = true;
  return true;
}

double LevelSets::remaining_after(const Vector& residuals, const Vector& coordinates) const {
  const Index rank = rows_.rank();
  return units_.violation(residuals +
                          rows_.coefficients().leftCols(rank).lazyProduct(coordinates.head(rank)));
}

void LevelSets::normal_step(const Vector& residuals, double radius, NormalStep& step) {
  const Index rank = rows_.rank();
  Vector& w = step.coordinates;
  w.setZero(rows_.capacity());
  rows_.solve(residuals, w);
  w = -w;
  step.remaining = rank == residuals.size() ? 0 : remaining_after(residuals, w);
  step.capped = false;
  if (rank == 0 || (w.norm() <= radius && step.remaining <= 1e-6 * units_.violation(residuals))) return;

  // (MᵀM + λI) w = −Mᵀ(weights ∘ c), with M = diag(weights) R and λ from Newton's method on 1/‖w‖ = 1/radius.
  const Eigen::MatrixXd m = units_.weights.asDiagonal() * rows_.coefficients().leftCols(rank);
  const Eigen::MatrixXd gram = m.transpose() * m;
  const Vector descent = -m.transpose() * residuals.cwiseProduct(units_.weights);
  double lambda = std::max(1e-14 * gram.trace(), std::numeric_limits<double>::min());
  constexpr int most_rounds = 20;  // It converges from below, nearly always in two or three
  for (int round = 0; round < most_rounds; ++round) {
    const Eigen::LLT<Eigen::MatrixXd> factors(gram + lambda * Eigen::MatrixXd::Identity(rank, rank));
    w.head(rank) = factors.solve(descent);
    const double length = w.stableNorm();
    if (length <= 1.1 * radius) break;
    step.capped = true;
    const Vector direction = w.head(rank) / length;
    lambda += (length / radius - 1) / direction.dot(factors.solve(direction));
  }
  if (!w.allFinite()) w.setZero();
  step.remaining = remaining_after(residuals, w);
}

void LevelSets::add_step(const Vector& coordinates, Vector& x) {
  work_.setZero(x.size());
  rows_.expand(coordinates, work_);
  x += work_.cwiseProduct(units_.unit);
}

Vector LevelSets::row_lengths() const {
  Vector lengths(constraints_.count());
  for (Index i = 0; i < lengths.size(); ++i) lengths[i] = rows_.coefficients().row(i).stableNorm();
  return lengths;
}

void LevelSets::reduce(const Point& point, Vector& reduced_gradient, Vector& multipliers) {
  reduced_gradient = point.gradient.cwiseProduct(units_.unit);
  rows_.least_squares(reduced_gradient, multipliers);
}

}  // namespace svrsqp::solver
