#include "solver/automatic/level_sets.hpp"

#include <algorithm>

#include "kernels/triangular.hpp"
#include "solver/dense_products.hpp"
#include "solver/safe_norm.hpp"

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
  const Index stride = kernels::padded(rank);
  Matrix m = Matrix::Zero(residuals.size(), stride);
  m.leftCols(rank) = units_.weights.asDiagonal() * rows_.coefficients().leftCols(rank);
  Matrix gram = Matrix::Zero(stride, stride);
  add_gram(m.data(), m.rows(), rank, gram.data());
  const Vector pull = -residuals.cwiseProduct(units_.weights);
  Vector descent = Vector::Zero(stride);
  add_transposed(m, m.rows(), pull.data(), descent.data());
  double lambda = std::max(1e-14 * gram.trace(), std::numeric_limits<double>::min());
  w.setZero();
  constexpr int most_rounds = 20;  // It converges from below, nearly always in two or three
  for (int round = 0; round < most_rounds; ++round) {
    Matrix factor = gram;
    factor.diagonal().head(rank).array() += lambda;
    if (!cholesky(rank, 0, factor.data())) {
      lambda *= 100;
      continue;
    }
    Vector solved = descent;
    kernels::solve_transposed(rank, factor.data(), solved.data());
    kernels::solve_upper(rank, factor.data(), solved.data());
    w.head(rank) = solved.head(rank);
    const double length = safe_norm(w);
    if (length <= 1.1 * radius) break;
    step.capped = true;
    solved /= length;
    kernels::solve_transposed(rank, factor.data(), solved.data());
    lambda += (length / radius - 1) / solved.squaredNorm();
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
  for (Index i = 0; i < lengths.size(); ++i) lengths[i] = safe_norm(rows_.coefficients().row(i));
  return lengths;
}

void LevelSets::reduce(const Point& point, Vector& reduced_gradient, Vector& multipliers) {
  reduced_gradient = point.gradient.cwiseProduct(units_.unit);
  rows_.least_squares(reduced_gradient, multipliers);
}

}  // namespace svrsqp::solver
