#pragma once

#include <svrsqp/types.hpp>

namespace svrsqp::solver {

/// The Lagrangian's Hessian as RᵀR, for columns that are too collinear for their Gram matrix.
struct HessianRoot {
  /// `root` is the objective's, and `constraint_curvature` is symmetric; both are in the user's variables,
  /// and R is in scaled ones. Only a column that the others span, to within rounding, gets its `shift`: on
  /// any other it would swamp the small curvature that the root is there to keep. `length` is that of the
  /// iterate.
  HessianRoot(const Matrix& root, const Matrix& constraint_curvature, const Vector& unit, const Vector& shift,
              double flat_radius);

  Matrix factor;      ///< R, which is upper triangular and regular
  bool is_collinear;  ///< False if the Gram matrix would have served

 private:
  void add_curvature(const Matrix& curvature);
};

}  // namespace svrsqp::solver
