#pragma once

#include "kernels/rows.hpp"

// A symmetric n × n matrix is held as the upper triangle of a row-major array of padded(n) × padded(n)
// numbers. The kernels work on whole tiles, so they also write finite junk just below the diagonal, and need
// zeros in the padding. Vectors have padded(n) entries, with zeros after the first n.
namespace svrsqp::kernels {

constexpr Size padded(Size n) { return (n + 7) / 8 * 8; }

/// upper += PᵀP, for a panel P of depth × padded(n) numbers.
void add_gram(const double* panel, Size depth, Size n, double* upper);

/// Overwrites A with the U of A = UᵀU, and zeros the junk. False if a pivot is not above `smallest_pivot`.
/// `poll`, which may throw, hears of the multiply-adds as they are done.
bool cholesky(Size n, double smallest_pivot, double* upper, void (*poll)(double work) = nullptr);

/// v ← U⁻ᵀv
void solve_transposed(Size n, const double* upper, double* v);

/// v ← U⁻¹v
void solve_upper(Size n, const double* upper, double* v);

}  // namespace svrsqp::kernels
