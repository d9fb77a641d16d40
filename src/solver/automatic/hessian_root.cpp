#include "solver/automatic/hessian_root.hpp"

#include <svrsqp/result.hpp>

#include "solver/automatic/dense_kkt.hpp"
#include "solver/dense_products.hpp"
#include "solver/limits.hpp"
#include "solver/triangular_factor.hpp"

namespace svrsqp::solver {
namespace {

constexpr double dependent_remainder = 1e-13;  // Rounding in the reflections stays some tens of times below
constexpr double collinear_remainder = 1e-4;   // Its square leaves a Gram matrix half of its digits

// A B, on the library's own kernels.
Matrix product_of(const Matrix& a, const Matrix& b) {
  Matrix product = Matrix::Zero(a.rows(), b.cols());
  for (Index i = 0; i < a.rows(); ++i) add_transposed(b, b.rows(), a.row(i).data(), product.row(i).data());
  return product;
}

Matrix inverse_of_upper(const Matrix& upper) {
  const Index n = upper.rows();
  Matrix inverse = Matrix::Zero(n, n);
  for (Index i = n - 1; i >= 0; --i) {
    Vector row = Vector::Zero(n);
    add_transposed(inverse, n, upper.row(i).data(), row.data());
    row[i] -= 1;
    inverse.row(i) = -row.transpose() / upper(i, i);
  }
  return inverse;
}

}  // namespace

HessianRoot::HessianRoot(const Matrix& root, const Matrix& constraint_curvature, const Vector& unit,
                         const Vector& shift, double flat_radius)
    : factor(root * unit.asDiagonal()) {
  const Index n = unit.size();
  const Vector remainders = pivoted_remainders(factor, distributed::poll_cancellation);
  const auto is_dependent = remainders.array() <= dependent_remainder;
  is_collinear = (!is_dependent && remainders.array() < collinear_remainder).any();
  const Vector diagonal = DenseKkt::without_zeros(factor.colwise().squaredNorm().transpose());

  const Vector added = shift.cwiseMax(DenseKkt::rounding_share / flat_radius * diagonal).cwiseSqrt();
  Matrix rows = Matrix::Zero(is_dependent.count(), n);
  for (Index j = 0, k = 0; j < n; ++j) {
    if (is_dependent[j]) rows(k++, j) = added[j];
  }
  absorb_rows(factor, std::move(rows), distributed::poll_cancellation);
  if (!constraint_curvature.isZero(0))
    add_curvature(unit.asDiagonal() * constraint_curvature * unit.asDiagonal());
}

// RᵀR + E = Rᵀ(I + R⁻ᵀE R⁻¹)R, and the middle matrix has a Cholesky factor U once it is made definite. Then R
// becomes UR. R⁻¹ magnifies the rounding in E, so entries that are no larger than that are dropped.
void HessianRoot::add_curvature(const Matrix& curvature) {
  const Index n = factor.rows();
  const Matrix inverse = inverse_of_upper(factor);
  Matrix middle = product_of(inverse.transpose(), product_of(curvature, inverse));
  const Vector sizes = curvature.diagonal().cwiseAbs().cwiseSqrt();
  const Vector noise = inverse.cwiseAbs().transpose().lazyProduct(sizes);
  for (Index i = 0; i < n; ++i) {
    middle.row(i) = (middle.row(i).array().abs() > 8 * epsilon * noise[i] * noise.transpose().array())
                        .select(middle.row(i), 0.0);
  }
  const Vector magnitudes = 1 + middle.diagonal().array().abs();
  const Index stride = kernels::padded(n);
  constexpr double least_pivot = 1e-2;  // Keeps the step within a hundred times that of RᵀR alone
  for (double added = DenseKkt::rounding_share; added < 1e30; added = std::max(4 * added, least_pivot)) {
    Matrix upper = Matrix::Zero(stride, stride);
    upper.topLeftCorner(n, n).triangularView<Eigen::Upper>() = middle;
    upper.diagonal().head(n).array() += 1 + added * magnitudes.array();
    if (!cholesky(n, least_pivot, upper.data())) continue;
    factor = product_of(upper.topLeftCorner(n, n), factor);
    return;
  }
  factor.setConstant(undefined);
}

}  // namespace svrsqp::solver
