#pragma once

#include <algorithm>
#include <svrsqp/types.hpp>

#include "distributed/cancellation.hpp"
#include "kernels/parallel.hpp"
#include "kernels/rows.hpp"
#include "kernels/triangular.hpp"

// Products with the first `rows` rows of a matrix. Eigen would use SSE2 alone in a portable build. Each polls
// for cancellation, so on several ranks it is for work that all of them do alike.
namespace svrsqp::solver {

inline int product_threads(const Matrix& a, Index rows, int threads) {
  return threads == 1 ? 1 : kernels::useful_threads(threads, static_cast<double>(rows * a.cols()) / 8);
}

/// products = A v
inline void multiply(const Matrix& a, Index rows, const double* v, double* products, int threads = 1) {
  distributed::poll_cancellation(static_cast<double>(rows * a.cols()));
  const int parts = static_cast<int>(std::clamp<Index>(rows, 1, product_threads(a, rows, threads)));
  kernels::for_each_part(parts, [&](int part) {
    const Index first = rows * part / parts;
    kernels::multiply({.columns = a.cols(), .values = a.data()},
                      {.first = first, .count = rows * (part + 1) / parts - first}, v, products + first);
  });
}

/// sum += Aᵀ factors
inline void add_transposed(const Matrix& a, Index rows, const double* factors, double* sum, int threads = 1) {
  distributed::poll_cancellation(static_cast<double>(rows * a.cols()));
  const int parts = product_threads(a, rows, threads);
  kernels::for_each_part(parts, [&](int part) {
    const Index first = a.cols() * part / parts;
    const Index width = a.cols() * (part + 1) / parts - first;
    kernels::accumulate({.columns = width, .values = a.data() + first, .gap = a.cols() - width},
                        {.count = rows}, factors, sum + first);
  });
}

/// kernels::add_gram, a panel at a time.
inline void add_gram(const double* rows, Index count, Index n, double* upper) {
  for (Index first = 0; first < count; first += kernels::panel_rows) {
    const Index depth = std::min(kernels::panel_rows, count - first);
    distributed::poll_cancellation(static_cast<double>(depth * n * n) / 2);
    kernels::add_gram(rows + first * kernels::padded(n), depth, n, upper);
  }
}

inline bool cholesky(Index n, double smallest_pivot, double* upper) {
  return kernels::cholesky(n, smallest_pivot, upper, distributed::poll_cancellation);
}

/// ‖v‖∞, which is 0 for no entries and NaN if any is NaN.
inline double largest_magnitude(const Vector& v) {
  return v.size() == 0 ? 0 : v.cwiseAbs().maxCoeff<Eigen::PropagateNaN>();
}

}  // namespace svrsqp::solver
