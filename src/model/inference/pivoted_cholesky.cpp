#include "model/inference/pivoted_cholesky.hpp"

#include <cmath>
#include <numeric>
#include <svrsqp/result.hpp>
#include <utility>

#include "distributed/cancellation.hpp"
#include "kernels/rows.hpp"

namespace svrsqp::model {
namespace {

constexpr double least_pivot = 1e-12;  // Rounding in a sum over the rows stays some tens of times below this

}  // namespace

Vector reciprocal_roots(const Vector& sizes) { return sizes.cwiseMax(1e-200).cwiseSqrt().cwiseInverse(); }

PivotedCholesky::PivotedCholesky(const Matrix& a, const Vector& sizes)
    : scales_(reciprocal_roots(sizes)), order_(a.rows()), factor_(Matrix::Zero(a.rows(), a.rows())) {
  const Index n = a.rows();
  const auto scaled = [&](Index i, Index k) {
    return a(order_[i], order_[k]) * scales_[order_[i]] * scales_[order_[k]];
  };
  std::iota(order_.begin(), order_.end(), Index{0});
  Vector remainders(n);
  for (Index i = 0; i < n; ++i) remainders[i] = scaled(i, i);

  for (Index k = 0; k < n; rank_ = ++k) {
    distributed::poll_cancellation(static_cast<double>((n - k) * (k + 1)));
    Index best = k;
    for (Index i = k; i < n; ++i) best = remainders[i] > remainders[best] ? i : best;
    if (!(remainders[best] > least_pivot)) break;
    std::swap(order_[k], order_[best]);
    std::swap(remainders[k], remainders[best]);
    for (Index j = 0; j < k; ++j) std::swap(factor_(k, j), factor_(best, j));
    factor_(k, k) = std::sqrt(remainders[k]);
    for (Index i = k + 1; i < n; ++i) {
      factor_(i, k) = (scaled(k, i) - factor_.row(i).head(k).dot(factor_.row(k).head(k))) / factor_(k, k);
      remainders[i] -= factor_(i, k) * factor_(i, k);
    }
  }
  for (Index i = rank_; i < n; ++i) is_indefinite_ = is_indefinite_ || !(remainders[i] > -1e-8);
  for (Index k = 0; k < rank_; ++k) {
    for (Index i = k + 1; i < n; ++i) factor_(k, i) = factor_(i, k);
  }
}

// Σ factor(row, k) · rows[k], for first ≤ k < end.
Vector PivotedCholesky::combination(const Matrix& rows, Index row, Index first, Index end) const {
  Vector sum = Vector::Zero(rows.cols());
  if (first == end) return sum;
  kernels::accumulate({.columns = rows.cols(), .values = rows.data()}, {.first = first, .count = end - first},
                      factor_.data() + row * factor_.cols() + first, sum.data());
  return sum;
}

// Past the rank, forward substitution leaves b's products with a basis of the null space. They count if they
// would more than double bᵀA⁻¹b, were those directions given the least pivot.
void PivotedCholesky::solve(Matrix& columns) const {
  const Index n = factor_.rows();
  Matrix work(n, columns.cols());
  Vector inside = Vector::Zero(columns.cols());
  Vector outside = inside;
  for (Index i = 0; i < n; ++i) {
    Vector row = scales_[order_[i]] * columns.row(order_[i]).transpose();
    row -= combination(work, i, 0, std::min(i, rank_));
    if (i < rank_) row /= factor_(i, i);
    (i < rank_ ? inside : outside) += row.cwiseAbs2();
    work.row(i) = row.transpose();
  }
  columns.setZero();
  for (Index i = rank_ - 1; i >= 0; --i) {
    work.row(i) = (work.row(i) - combination(work, i, i + 1, rank_).transpose()) / factor_(i, i);
    columns.row(order_[i]) = scales_[order_[i]] * work.row(i);
  }
  for (Index j = 0; j < columns.cols(); ++j) {
    if (outside[j] > least_pivot * inside[j]) columns.col(j).setConstant(undefined);
  }
}

Vector PivotedCholesky::quadratic_forms(const Matrix& columns) const {
  const Index n = factor_.rows();
  Matrix work(n, columns.cols());
  for (Index i = 0; i < n; ++i) work.row(i) = columns.row(order_[i]) / scales_[order_[i]];
  Vector forms = Vector::Zero(columns.cols());
  for (Index i = 0; i < rank_; ++i) forms += combination(work, i, i, n).cwiseAbs2();
  for (Index j = 0; n > 0 && j < columns.cols(); ++j) {
    if (std::isnan(columns(0, j))) forms[j] = undefined;  // Even if the rank is 0
  }
  return forms;
}

}  // namespace svrsqp::model
