#include "kernels/rows.hpp"

#include <algorithm>
#include <cmath>

#include "kernels/layouts.hpp"
#include "kernels/triangular.hpp"

namespace svrsqp::kernels {
namespace {

// Writes factor · a_row, padded with zeros.
void pack_row(const Rows& rows, Size row, double factor, double* packed) {
  const Size n = rows.columns;
  if (rows.is_dense()) {
    const double* values = rows.dense_row(row);
    for (Size j = 0; j < n; ++j) packed[j] = factor * (values[j] - rows.centre(j));
    std::fill(packed + n, packed + padded(n), 0.0);
    return;
  }
  std::fill_n(packed, padded(n), 0.0);
  const std::int64_t end = rows.starts[row + 1];
  if (rows.values == nullptr) {
    const double value = factor * rows.pattern_value;
    for (std::int64_t entry = rows.starts[row]; entry < end; ++entry) packed[rows.indices[entry]] = value;
    return;
  }
  for (std::int64_t entry = rows.starts[row]; entry < end; ++entry) {
    packed[rows.indices[entry]] = factor * (rows.values[entry] - rows.centre(rows.indices[entry]));
  }
}

}  // namespace

void multiply(const Rows& rows, const Selection& selection, const double* x, double* products) {
  multiply_pair(rows, selection, x, products, nullptr);
}

void accumulate(const Rows& rows, const Selection& selection, const double* factors, double* sum) {
  accumulate_pair(rows, selection, factors, nullptr, sum);
}

PairLayout pair_layout(const Rows& rows) {
  return rows.is_dense() ? PairLayout{1, rows.columns} : PairLayout{2, 1};
}

void multiply_pair(const Rows& rows, const Selection& selection, const double* pair, double* products,
                   double* square_products) {
  const auto kernel = rows.is_dense()          ? dense_multiply
                      : rows.codes != nullptr  ? chunked_multiply
                      : rows.starts == nullptr ? record_multiply
                                               : sparse_multiply;
  kernel(rows, selection, pair, products, square_products);
}

void accumulate_pair(const Rows& rows, const Selection& selection, const double* factors,
                     const double* square_factors, double* pair) {
  const auto kernel = rows.is_dense()          ? dense_accumulate
                      : rows.codes != nullptr  ? chunked_accumulate
                      : rows.starts == nullptr ? record_accumulate
                                               : sparse_accumulate;
  kernel(rows, selection, factors, square_factors, pair);
}

void add_outer_products(const Rows& rows, const Selection& selection, const double* weights, double* panel,
                        double* upper) {
  if (!rows.is_dense() && panel == nullptr) return sparse_outer_products(rows, selection, weights, upper);

  const Size n = rows.columns;
  const Size stride = padded(n);
  for (Size first = 0; first < selection.count; first += panel_rows) {
    const Size depth = std::min(panel_rows, selection.count - first);
    for (Size k = 0; k < depth; ++k) {
      pack_row(rows, selection.row(first + k), std::sqrt(weights[first + k]), panel + k * stride);
    }
    add_gram(panel, depth, n, upper);
  }
}

}  // namespace svrsqp::kernels
