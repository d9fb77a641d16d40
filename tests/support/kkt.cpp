#include "support/kkt.hpp"

#include <Eigen/QR>
#include <numeric>
#include <svrsqp/result.hpp>

namespace svrsqp::testing {

KktResidual kkt_residual(const Problem& problem, const Vector& x) {
  const Index n = x.size();
  std::vector<Index> indices(problem.objective->terms());
  std::iota(indices.begin(), indices.end(), 0);
  const std::vector<double> weights(indices.size(), 1.0 / static_cast<double>(indices.size()));
  Vector gradient(n);
  KktResidual kkt;
  kkt.objective = problem.objective->evaluate(x, {indices, weights}, gradient);

  Index m = 0;
  for (const auto& block : problem.constraints) m += block->count();
  Matrix normals(n, m);
  Vector values(m);
  Vector limits(m);
  Index row = 0;
  for (const auto& block : problem.constraints) {
    const Index count = block->count();
    Vector block_values(count);
    Vector lower = Vector::Zero(count);
    Vector upper = lower;
    Matrix jacobian = Matrix::Zero(count, n);
    block->evaluate(x, block_values);
    block->limits(lower, upper);
    block->jacobian(x, jacobian);
    for (Index i = 0; i < count; ++i, ++row) {
      values[row] = block_values[i];
      limits[row] = lower[i];
      normals.col(row) = jacobian.row(i).transpose();
    }
  }
  kkt.feasibility = distance(values, limits);
  kkt.multipliers = least_squares(normals, -gradient);
  kkt.stationarity = distance(normals.lazyProduct(kkt.multipliers), -gradient);
  return kkt;
}

Vector least_squares(const Matrix& a, const Vector& b) {
  if (a.isZero(0)) return Vector::Zero(a.cols());
  return a.fullPivHouseholderQr().solve(b);
}

double distance(const Vector& a, const Vector& b) {
  if (a.size() != b.size()) return undefined;
  return a.size() == 0 ? 0 : (a - b).cwiseAbs().maxCoeff<Eigen::PropagateNaN>();
}

}  // namespace svrsqp::testing
