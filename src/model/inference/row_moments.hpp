#pragma once

#include "model/terms.hpp"

namespace svrsqp::model {

/// The weighted means over all rows that a covariance at x is made of. With ℓ the loss as a function of η and
/// a_i a row, whose entry for the intercept is 1, each matrix is a mean of c_i a_i a_iᵀ, with both triangles.
struct RowMoments {
  /// It is collective, and takes one pass.
  RowMoments(Terms& terms, const Vector& x, bool is_sandwich, bool is_separated);

  Matrix spread;     ///< c = ℓ′² for a sandwich, and else the variance of ℓ′ at a dispersion of 1
  Matrix curvature;  ///< c = ℓ″, for a sandwich only
  Matrix uncertain;  ///< c = 1, or 0 for a row that is fitted so well that it may be separated; if one is
  double mean_curvature = 0;  ///< Of ℓ″
  double pearson = 0;         ///< The mean of ℓ′² over that variance
};

}  // namespace svrsqp::model
