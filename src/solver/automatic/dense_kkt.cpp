#include "solver/automatic/dense_kkt.hpp"

#include <algorithm>
#include <cmath>

#include "kernels/triangular.hpp"
#include "solver/dense_products.hpp"
#include "solver/evaluation.hpp"
#include "solver/triangular_factor.hpp"

namespace svrsqp::solver {

DenseKkt::DenseKkt(Index dimension, Index constraints)
    : n_(dimension),
      factor_(Vector::Zero(kernels::padded(n_) * kernels::padded(n_))),
      bent_rows_(Matrix::Zero(std::min(constraints, n_), kernels::padded(n_))),
      bent_space_(bent_rows_.rows(), bent_rows_.cols()),
      work_(Vector::Zero(kernels::padded(n_))),
      target_(bent_rows_.rows()),
      overlap_(bent_rows_.rows()) {}

bool DenseKkt::try_cholesky(const Matrix& hessian, const Vector& unit, const RowSpace& rows) {
  const Index stride = kernels::padded(n_);
  for (Index j = 0; j < stride; ++j) {
    auto row = factor_.segment(j * stride, stride);
    row.segment(j / 8 * 8, j % 8).setZero();
    row.tail(stride - std::max(j, n_)).setZero();
    if (j >= n_) continue;
    row.segment(j, n_ - j) =
        unit[j] * hessian.row(j).tail(n_ - j).transpose().cwiseProduct(unit.tail(n_ - j));
    row[j] = diagonal_[j];
  }
  bent_rows_.topLeftCorner(rows.rank(), n_) = std::sqrt(rho_) * rows.basis().topRows(rows.rank());
  if (rows.rank() > 0) add_gram(bent_rows_.data(), rows.rank(), n_, factor_.data());
  for (Index j = 0; j < n_; ++j) factor_[j * (stride + 1)] *= 1 + rounding_share;
  return cholesky(n_, 1e-290, factor_.data());
}

bool DenseKkt::factorize(const Matrix& hessian, const Vector& unit, const Vector& shift,
                         const RowSpace& rows) {
  const Vector plain = hessian.diagonal().cwiseProduct(unit).cwiseProduct(unit) + shift;
  const double size = mean_size(plain);
  const Vector base = without_zeros(plain);
  added_ = 0;
  diagonal_ = base;
  rho_ = size;
  bool done = try_cholesky(hessian, unit, rows);
  if (!done) {  // Heavier rounding, or negative curvature that lies across the constraints
    rho_ = 1e3 * size;
    diagonal_ += 1e-11 * base.cwiseAbs();
    done = try_cholesky(hessian, unit, rows);
  }
  // Negative curvature along them. Twice the shift that suffices keeps the step from being huge.
  for (double added = 1e-6 * size; !done && added < 1e30 * size; added *= 4) {
    rho_ = std::max(rho_, added);
    diagonal_ = base.array() + added;
    if (!try_cholesky(hessian, unit, rows)) continue;
    diagonal_.array() += added;
    added_ = 2 * added;
    done = try_cholesky(hessian, unit, rows);
  }
  if (done) transform_rows(rows);
  return done;
}

bool DenseKkt::factorize_root(Matrix root, const RowSpace& rows) {
  added_ = 0;
  rho_ = mean_size(root.colwise().squaredNorm().transpose());
  Matrix upper = Matrix::Zero(n_, n_);
  absorb_rows(upper, std::move(root), distributed::poll_cancellation);
  absorb_rows(upper, std::sqrt(rho_) * rows.basis().topRows(rows.rank()), distributed::poll_cancellation);
  if (!all_finite(upper.data(), upper.size()) || (upper.diagonal().array() == 0).any()) return false;
  factor_.setZero();
  Matrix::Map(factor_.data(), kernels::padded(n_), kernels::padded(n_)).topLeftCorner(n_, n_) = upper;
  transform_rows(rows);
  return true;
}

void DenseKkt::transform_rows(const RowSpace& rows) {
  bent_rows_.setZero();
  bent_rows_.topLeftCorner(rows.rank(), n_) = rows.basis().topRows(rows.rank());
  for (Index k = 0; k < rows.rank(); ++k) {
    distributed::poll_cancellation(static_cast<double>(n_ * n_) / 2);
    kernels::solve_transposed(n_, factor_.data(), bent_rows_.row(k).data());
  }
  bent_space_.factorize(bent_rows_);
}

double DenseKkt::solve(const RowSpace& rows, const Vector& gradient, const Vector& normal, Vector& step) {
  work_.head(n_) = -gradient;
  work_.tail(work_.size() - n_).setZero();
  kernels::solve_transposed(n_, factor_.data(), work_.data());
  bent_space_.solve(normal, target_);
  bent_space_.project(work_, overlap_);
  target_.head(bent_space_.rank()) -= overlap_.head(bent_space_.rank());
  bent_space_.expand(target_, work_);
  const double curvature = work_.squaredNorm() - rho_ * normal.head(rows.rank()).squaredNorm();
  kernels::solve_upper(n_, factor_.data(), work_.data());
  step = work_.head(n_);

  // However ill-conditioned U is, Qd = w holds to rounding.
  rows.project(step, overlap_);
  overlap_.head(rows.rank()) = normal.head(rows.rank()) - overlap_.head(rows.rank());
  rows.expand(overlap_, step);
  return curvature;
}

}  // namespace svrsqp::solver
