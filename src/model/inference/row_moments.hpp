#pragma once

#include "model/linear_objective.hpp"

namespace svrsqp::model {

/// What each row adds to the matrices of a covariance at x. Every entry includes the row's share of the total
/// weight. With ℓ the loss as a function of η:
struct RowMoments {
  RowMoments(const LinearObjective& objective, const Vector& x);

  Vector curvatures;      ///< ℓ″
  Vector squared_slopes;  ///< ℓ′²
  Vector information;     ///< The variance of ℓ′ under the model, at a dispersion of 1
  Vector uncertain;       ///< 1, or 0 for a row that is fitted so well that it may be separated
  double pearson = 0;     ///< The mean of ℓ′² over that variance
};

/// Σ weights[i] a_i a_iᵀ with both triangles, for weights ≥ 0. The intercept's entry of a_i is 1.
Matrix weighted_gram(LinearObjective& objective, const Vector& weights);

}  // namespace svrsqp::model
