#include "kernels/rows.hpp"

#include <algorithm>
#include <cmath>

#include "kernels/layouts.hpp"
#include "kernels/triangular.hpp"

namespace svrsqp::kernels {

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
  (rows.is_dense() ? dense_multiply : sparse_multiply)(rows, selection, pair, products, square_products);
}

void accumulate_pair(const Rows& rows, const Selection& selection, const double* factors,
                     const double* square_factors, double* pair) {
  (rows.is_dense() ? dense_accumulate : sparse_accumulate)(rows, selection, factors, square_factors, pair);
}

void add_outer_products(const Rows& rows, const Selection& selection, const double* weights, double* panel,
                        double* upper) {
  if (!rows.is_dense()) return sparse_outer_products(rows, selection, weights, upper);

  const Size n = rows.columns;
  const Size stride = padded(n);
  for (Size first = 0; first < selection.count; first += panel_rows) {
    const Size depth = std::min(panel_rows, selection.count - first);
    for (Size k = 0; k < depth; ++k) {
      const double* row = rows.dense_row(selection.row(first + k));
      const double root = std::sqrt(weights[first + k]);
      double* packed = panel + k * stride;
      for (Size j = 0; j < n; ++j) packed[j] = root * row[j];
      for (Size j = n; j < stride; ++j) packed[j] = 0;
    }
    add_gram(panel, depth, n, upper);
  }
}

}  // namespace svrsqp::kernels
