#pragma once

#include <svrsqp/types.hpp>
#include <vector>

namespace svrsqp::model {

/// P S A S Pᵀ = L Lᵀ for a symmetric A that may be singular. S scales each diagonal entry by the size of the
/// terms that formed it, so the rank does not depend on units, and what cancelled counts as 0.
class PivotedCholesky {
 public:
  PivotedCholesky(const Matrix& a, const Vector& sizes);

  Index rank() const { return rank_; }
  bool is_indefinite() const { return is_indefinite_; }

  /// Solves A x = b for each column b, in place. A column outside the range of A becomes NaN.
  void solve(Matrix& columns) const;

  /// xᵀA x for each column x. As a sum of squares, it is blind to any part of x in A's null space.
  Vector quadratic_forms(const Matrix& columns) const;

 private:
  Vector combination(const Matrix& rows, Index row, Index first, Index end) const;

  Vector scales_;
  std::vector<Index> order_;
  Matrix factor_;  // L, with Lᵀ above the diagonal
  Index rank_ = 0;
  bool is_indefinite_ = false;
};

/// 1 / √size, which is huge but finite for a size of 0.
Vector reciprocal_roots(const Vector& sizes);

}  // namespace svrsqp::model
