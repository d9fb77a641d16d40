#pragma once

#include <svrsqp/types.hpp>
#include <vector>

// Square roots of Gram matrices, by Householder reflections on the rows themselves. Eigen's QR can neither
// add rows to a factor nor be cancelled. `poll`, which may throw, hears of the multiply-adds as they are
// done.
namespace svrsqp::solver {

using Poll = void (*)(double work);

/// Turns the upper triangular R into that of RᵀR + rowsᵀ rows.
void absorb_rows(Matrix& triangle, Matrix rows, Poll poll);

/// For each column, the share of its length that lies outside the span of the columns taken before it, when
/// the one with the largest such share is always taken next. This reveals the rank.
Vector pivoted_remainders(Matrix rows, Poll poll);

}  // namespace svrsqp::solver
