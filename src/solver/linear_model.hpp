#pragma once

#include <svrsqp/objective.hpp>

namespace svrsqp::solver {

/// Typical sizes in a linear model. They change with the units of the columns and of the target, which makes
/// tests that are relative to them independent of those units.
struct ModelScales {
  double predictor = 1;     ///< A change of η that matters
  double slope = 1;         ///< A row's derivative in η
  double curvature = 1;     ///< And its second derivative, on average
  double curved_share = 1;  ///< About how many of the rows have any, from 0 to 1
  double least_tol = 0;     ///< For optimality, if the loss only stands in for another
  Vector entries{};         ///< For each variable, the size of its column's entries, outliers aside

  /// Empty, or what has been subtracted from each column. The last variable is then the user's intercept plus
  /// centres · coef.
  Vector centres{};
};

/// What an Objective also is if its terms are losses of η_i = a_i · x. Every function is collective.
class LinearModel {
 public:
  virtual ~LinearModel() = default;

  /// Null for any other objective.
  static LinearModel* from(Objective& objective);

  virtual ModelScales scales() = 0;

  /// An upper triangular R such that RᵀR is the Hessian of the batch, or of all terms if that is null. It
  /// comes from a QR factorisation of the rows, so it resolves curvature down to ε² of the largest, where
  /// their Gram matrix stops at ε.
  /// `damping` is added to each row's second derivative in η.
  virtual Matrix curvature_root(const Vector& x, const Batch* batch, double damping) = 0;

  /// True if the step moves no row's η by more than `limit`. It takes a pass.
  virtual bool moves_no_prediction(const Vector& step, double limit) = 0;

  /// True if the loss has no minimum along the step from x, which drives separated rows further out and moves
  /// no other. Newton's steps then keep their length while the gradient fades. It may take a pass.
  virtual bool only_separates(const Vector& x, const Vector& step) = 0;
};

}  // namespace svrsqp::solver
