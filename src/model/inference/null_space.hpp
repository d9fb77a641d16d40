#pragma once

#include <span>
#include <svrsqp/types.hpp>
#include <vector>

#include "model/inference/pivoted_cholesky.hpp"

namespace svrsqp::model {

/// A basis Z of the directions that are orthogonal to some gradients and leave the held variables alone.
///
/// Each independent gradient is solved for one variable, by Gauss–Jordan elimination. Unlike an orthonormal
/// basis, this one is sparse, keeps its digits whatever the variables' units, and has exact zeros for a
/// variable that the constraints fix.
class NullSpace {
 public:
  /// `sizes` is about the Hessian's diagonal. It only chooses the pivots.
  NullSpace(std::span<const Vector> gradients, const std::vector<bool>& held, const Vector& sizes);

  /// Factorises ZᵀA Z, for a symmetric A whose diagonal was formed from terms of these sizes.
  PivotedCholesky factorize(const Matrix& a, const Vector& sizes) const;

  /// The diagonal of B M B, where B = Z (ZᵀH Z)⁻¹ Zᵀ. NaN for a variable that moves in a direction in which
  /// H is flat. If there are `centres`, the last entry is that of the user's intercept.
  Vector sandwich_diagonal(const PivotedCholesky& h, const PivotedCholesky& m, const Vector& centres) const;

 private:
  Matrix times(const Matrix& a) const;

  Matrix directions_;  // Zᵀ
};

}  // namespace svrsqp::model
