#pragma once

#include <svrsqp/types.hpp>

#include "kernels/rows.hpp"

// Products with the first `rows` rows of a matrix. Eigen would use SSE2 alone in a portable build.
namespace svrsqp::solver {

/// products = A v
inline void multiply(const Matrix& a, Index rows, const double* v, double* products) {
  kernels::multiply({.columns = a.cols(), .values = a.data()}, {.count = rows}, v, products);
}

/// sum += Aᵀ factors
inline void add_transposed(const Matrix& a, Index rows, const double* factors, double* sum) {
  kernels::accumulate({.columns = a.cols(), .values = a.data()}, {.count = rows}, factors, sum);
}

/// ‖v‖∞, which is 0 for no entries and NaN if any is NaN.
inline double largest_magnitude(const Vector& v) {
  return v.size() == 0 ? 0 : v.cwiseAbs().maxCoeff<Eigen::PropagateNaN>();
}

}  // namespace svrsqp::solver
