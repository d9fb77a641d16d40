#include "solver/row_space.hpp"

#include <algorithm>
#include <cmath>

#include "kernels/huge_pages.hpp"
#include "solver/dense_products.hpp"
#include "solver/safe_norm.hpp"

namespace svrsqp::solver {

RowSpace::RowSpace(Index rows, Index columns, int threads)
    : threads_(threads),
      basis_(std::min(rows, columns), columns),
      coefficients_(rows, basis_.rows()),
      work_(rows == 0 ? 0 : columns),
      overlap_(basis_.rows()) {
  kernels::prefer_huge_pages(basis_);
  independent_.reserve(basis_.rows());
}

void RowSpace::factorize(const Matrix& jacobian, const Vector* column_factors) {
  constexpr double dependence =
      1e-12;  // Of a row's length: far above rounding, far below any intended difference
  independent_.clear();
  coefficients_.setZero();
  for (Index i = 0; i < jacobian.rows(); ++i) {
    if (column_factors == nullptr) {
      work_ = jacobian.row(i).transpose();
    } else {
      work_ = jacobian.row(i).transpose().cwiseProduct(*column_factors);
    }
    const Index known = rank();
    const double length = safe_norm(work_);
    double remainder = length;
    // A sweep that cancels much leaves rounding along the basis, and a second sweep removes it.
    for (int sweep = 0; sweep < 2 && known > 0; ++sweep) {
      project(work_, overlap_);
      coefficients_.row(i).head(known) += overlap_.head(known).transpose();
      overlap_.head(known) *= -1;
      expand(overlap_, work_);
      remainder = safe_norm(work_);
      if (remainder > 0.7 * length) break;
    }
    if (known == capacity() || !(remainder > dependence * length) || !std::isfinite(1 / remainder)) continue;
    basis_.row(known) = work_.transpose() * (1 / remainder);
    coefficients_(i, known) = remainder;
    independent_.push_back(i);
  }
}

Index RowSpace::first_dependent_row() const {
  Index row = 0;
  while (row < rank() && independent_[row] == row) ++row;
  return row;
}

void RowSpace::project(const Vector& v, Vector& coordinates) const {
  multiply(basis_, rank(), v.data(), coordinates.data(), threads_);
}

void RowSpace::expand(const Vector& coordinates, Vector& v) const {
  add_transposed(basis_, rank(), coordinates.data(), v.data(), threads_);
}

void RowSpace::solve(const Vector& values, Vector& coordinates) const {
  for (Index k = 0; k < rank(); ++k) {
    const auto row = coefficients_.row(independent_[k]);
    coordinates[k] = (values[independent_[k]] - row.head(k).dot(coordinates.head(k))) / row[k];
  }
}

// Rᵀy = −Qg, by back substitution.
void RowSpace::least_squares(Vector& gradient, Vector& multipliers) {
  project(gradient, overlap_);
  overlap_.head(rank()) *= -1;
  expand(overlap_, gradient);
  multipliers.setZero();
  for (Index k = rank() - 1; k >= 0; --k) {
    const auto row = coefficients_.row(independent_[k]);
    const double multiplier = overlap_[k] / row[k];
    multipliers[independent_[k]] = multiplier;
    overlap_.head(k) -= multiplier * row.head(k).transpose();
  }
}

}  // namespace svrsqp::solver
