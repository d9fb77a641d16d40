#include "solver/triangular_factor.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "kernels/rows.hpp"
#include "solver/safe_norm.hpp"

namespace svrsqp::solver {
namespace {

// Reflects `top` and the rows so that the rows' column j becomes 0. Columns before j must be 0 in both.
void eliminate_column(Index j, Eigen::Ref<Eigen::RowVectorXd> top, Matrix& rows) {
  Vector v = rows.col(j);
  const double below = safe_norm(v);
  if (below == 0) return;
  // The reflection is I − τ (1, v)(1, v)ᵀ.
  const double pivot = -std::copysign(std::hypot(top[j], below), top[j]);
  const double tau = (pivot - top[j]) / pivot;
  v /= top[j] - pivot;
  const Index rest = rows.cols() - j - 1;
  Eigen::RowVectorXd overlap = top.tail(rest);
  kernels::accumulate({.columns = rest, .values = rows.data() + j + 1, .gap = j + 1}, {.count = rows.rows()},
                      v.data(), overlap.data());
  overlap *= tau;
  top[j] = pivot;
  top.tail(rest) -= overlap;
  for (Index i = 0; i < rows.rows(); ++i) {
    if (v[i] != 0) rows.row(i).tail(rest) -= v[i] * overlap;
  }
  rows.col(j).setZero();
}

double elimination_work(Index j, const Matrix& rows) {
  return 2 * static_cast<double>(rows.rows() * (rows.cols() - j));
}

}  // namespace

void absorb_rows(Matrix& triangle, Matrix rows, Poll poll) {
  for (Index j = 0; j < rows.cols(); ++j) {
    poll(elimination_work(j, rows));
    eliminate_column(j, triangle.row(j), rows);
  }
}

Vector pivoted_remainders(Matrix rows, Poll poll) {
  const Index n = rows.cols();
  for (Index j = 0; j < n; ++j) {
    if (const double length = safe_norm(Vector(rows.col(j))); length > 0) rows.col(j) /= length;
  }
  std::vector<Index> order(n);
  std::iota(order.begin(), order.end(), Index{0});
  Vector remainders = Vector::Zero(n);
  Eigen::RowVectorXd top(n);
  for (Index j = 0; j < n; ++j) {
    poll(2 * elimination_work(j, rows));
    Eigen::RowVectorXd squares = Eigen::RowVectorXd::Zero(n - j);
    for (Index i = 0; i < rows.rows(); ++i) squares += rows.row(i).tail(n - j).cwiseAbs2();
    const Index best = std::ranges::max_element(squares) - squares.begin();
    rows.col(j).swap(rows.col(j + best));
    std::swap(order[j], order[j + best]);
    remainders[order[j]] = std::sqrt(squares[best]);
    top.setZero();
    eliminate_column(j, top, rows);
  }
  return remainders;
}

}  // namespace svrsqp::solver
