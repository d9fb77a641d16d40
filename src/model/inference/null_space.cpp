#include "model/inference/null_space.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "distributed/cancellation.hpp"

namespace svrsqp::model {
namespace {

/// x[pivot] + Σ entries[j] x[j] = 0 over the other j, none of which is another row's pivot.
struct SolvedRow {
  Index pivot;
  Vector entries;
};

// Clears the pivots of `rows` from `target`. An entry that cancels to rounding becomes 0.
void substitute(std::span<const SolvedRow> rows, Vector& target) {
  constexpr double cancelled = 1e-11;
  Vector terms = target.cwiseAbs();
  for (const auto& [pivot, entries] : rows) {
    const double factor = target[pivot];
    if (factor == 0) continue;
    target -= factor * entries;
    terms += std::abs(factor) * entries.cwiseAbs();
  }
  for (Index j = 0; j < target.size(); ++j) {
    if (std::abs(target[j]) <= cancelled * terms[j]) target[j] = 0;
  }
}

}  // namespace

NullSpace::NullSpace(std::span<const Vector> gradients, const std::vector<bool>& held, const Vector& sizes) {
  const Index n = sizes.size();
  const Vector units = reciprocal_roots(sizes);
  std::vector<bool> is_taken = held;
  std::vector<SolvedRow> rows;
  for (Vector gradient : gradients) {
    for (Index j = 0; j < n; ++j) gradient[j] = held[j] ? 0 : gradient[j];
    distributed::poll_cancellation(static_cast<double>(2 * n * std::ssize(rows)));
    substitute(rows, gradient);
    Index pivot = 0;
    if (gradient.cwiseAbs().cwiseProduct(units).maxCoeff(&pivot) == 0) continue;
    SolvedRow solved{pivot, gradient / gradient[pivot]};
    for (SolvedRow& row : rows) {
      if (row.entries[pivot] != 0) substitute({&solved, 1}, row.entries);
    }
    rows.push_back(std::move(solved));
    is_taken[pivot] = true;
  }

  directions_.setZero(std::count(is_taken.begin(), is_taken.end(), false), n);
  for (Index j = 0, k = 0; j < n; ++j) {
    if (is_taken[j]) continue;
    directions_(k, j) = 1;
    for (const SolvedRow& row : rows) directions_(k, row.pivot) = -row.entries[j];
    ++k;
  }
}

// ZᵀA, skipping the zeros of Z.
Matrix NullSpace::times(const Matrix& a) const {
  Matrix product = Matrix::Zero(directions_.rows(), a.cols());
  for (Index k = 0; k < directions_.rows(); ++k) {
    for (Index j = 0; j < directions_.cols(); ++j) {
      if (directions_(k, j) == 0) continue;
      distributed::poll_cancellation(static_cast<double>(a.cols()));
      product.row(k) += directions_(k, j) * a.row(j);
    }
  }
  return product;
}

PivotedCholesky NullSpace::factorize(const Matrix& a, const Vector& sizes) const {
  Vector reduced_sizes(directions_.rows());
  for (Index k = 0; k < directions_.rows(); ++k) reduced_sizes[k] = directions_.row(k).cwiseAbs2().dot(sizes);
  return {times(times(a).transpose()), reduced_sizes};
}

Vector NullSpace::sandwich_diagonal(const PivotedCholesky& h, const PivotedCholesky& m,
                                    const Vector& centres) const {
  constexpr Index cached_columns = 32;
  Vector diagonal(directions_.cols());
  for (Index first = 0; first < diagonal.size(); first += cached_columns) {
    const Index count = std::min(cached_columns, diagonal.size() - first);
    Matrix columns = directions_.middleCols(first, count);
    if (centres.size() > 0 && first + count == diagonal.size()) {
      // Terms that cancel to rounding belong to an intercept that a constraint fixes.
      const auto coefficients = directions_.leftCols(centres.size());
      const Vector moves = columns.col(count - 1) - coefficients.lazyProduct(centres);
      const Vector terms = coefficients.cwiseAbs().lazyProduct(centres.cwiseAbs());
      columns.col(count - 1) = (moves.array().abs() > 1e-14 * terms.array()).select(moves, 0.0);
    }
    distributed::poll_cancellation(static_cast<double>(2 * columns.size() * columns.rows()));
    h.solve(columns);
    diagonal.segment(first, count) = m.quadratic_forms(columns);
  }
  return diagonal;
}

}  // namespace svrsqp::model
