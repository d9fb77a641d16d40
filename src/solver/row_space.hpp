#pragma once

#include <svrsqp/types.hpp>
#include <vector>

namespace svrsqp::solver {

/// The factorisation J = R Q. The rows of Q are an orthonormal basis of J's rows, found in order by
/// Gram–Schmidt with reorthogonalisation, so the independent rows of R form a lower triangle.
///
/// Eigen's QR would do, but it allocates in every solve, and this runs at every step. Coordinates are vectors
/// of `capacity()` entries, of which the first `rank()` count.
class RowSpace {
 public:
  RowSpace(Index rows, Index columns, int threads = 1);

  /// Factorises J · diag(column_factors), or J itself if there are no factors. O(m²n).
  void factorize(const Matrix& jacobian, const Vector* column_factors = nullptr);

  Index capacity() const { return basis_.rows(); }
  Index rank() const { return static_cast<Index>(independent_.size()); }
  const Matrix& basis() const { return basis_; }
  const Matrix& coefficients() const { return coefficients_; }

  /// The first row that is zero or a combination of those before it, if the rank is below m.
  Index first_dependent_row() const;

  /// coordinates = Q v
  void project(const Vector& v, Vector& coordinates) const;

  /// v += Qᵀ coordinates
  void expand(const Vector& coordinates, Vector& v) const;

  /// Solves R · coordinates = values on the independent rows.
  void solve(const Vector& values, Vector& coordinates) const;

  /// Finds the y that minimises ‖g + Jᵀy‖₂, with zeros for dependent rows, and turns g into that residual.
  void least_squares(Vector& gradient, Vector& multipliers);

 private:
  int threads_;
  Matrix basis_;
  Matrix coefficients_;
  std::vector<Index> independent_;
  Vector work_;
  Vector overlap_;
};

}  // namespace svrsqp::solver
