#pragma once

#include "solver/row_space.hpp"

namespace svrsqp::solver {

/// Solves (3.2) for a dense H that need only be positive definite on the null space of Q.
///
/// Adding ρQᵀQ changes no step, and makes such an H positive definite: H + ρQᵀQ = UᵀU. In the variables Ud
/// the problem is then a projection on the rows of QU⁻¹.
class DenseKkt {
 public:
  /// Dependent columns leave pivots that are pure rounding, of either sign. This share of the diagonal
  /// outweighs it.
  static constexpr double rounding_share = 1e-13;

  DenseKkt(Index dimension, Index constraints);

  /// Factorises diag(unit) · H · diag(unit) + diag(shift), reading H's upper triangle. Where that is not
  /// positive definite on the null space, a multiple of I is added too. False if H is not finite.
  bool factorize(const Matrix& hessian, const Vector& unit, const Vector& shift, const RowSpace& rows);

  /// Factorises H = rootᵀ root without forming it. The root must have full rank. False if it is not finite.
  bool factorize_root(Matrix root, const RowSpace& rows);

  /// The d that minimises gᵀd + ½ dᵀHd subject to Qd = w. Returns dᵀHd.
  double solve(const RowSpace& rows, const Vector& gradient, const Vector& normal, Vector& step);

  /// The multiple of I that `factorize` added.
  double convexity_added() const { return added_; }

  /// A variable without curvature takes the average: its gradient is zero, or the line search sees to it.
  static Vector without_zeros(const Vector& diagonal) {
    return (diagonal.array() == 0).select(mean_size(diagonal), diagonal);
  }

 private:
  static double mean_size(const Vector& diagonal) { return std::max(diagonal.cwiseAbs().mean(), 1e-200); }
  bool try_cholesky(const Matrix& hessian, const Vector& unit, const RowSpace& rows);
  void transform_rows(const RowSpace& rows);

  Index n_;
  Vector diagonal_;
  Vector factor_;
  Matrix bent_rows_;  // QU⁻¹
  RowSpace bent_space_;
  double rho_ = 0;
  double added_ = 0;
  Vector work_;
  Vector target_;
  Vector overlap_;
};

}  // namespace svrsqp::solver
