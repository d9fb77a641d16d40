#include "support/problems.hpp"

#include <cmath>

namespace svrsqp::testing {

Index RandomData::integer(Index low, Index high) {
  return std::uniform_int_distribution<Index>(low, high)(engine_);
}

Vector RandomData::vector(Index size) {
  Vector entries(size);
  for (double& entry : entries) entry = normal_(engine_);
  return entries;
}

Matrix RandomData::matrix(Index rows, Index columns) {
  Matrix entries(rows, columns);
  for (Index k = 0; k < entries.size(); ++k) entries.data()[k] = normal_(engine_);
  return entries;
}

Matrix RandomData::positive_definite(Index size) {
  const Matrix root = matrix(size, size);
  Matrix product = root.lazyProduct(root.transpose()) / static_cast<double>(size);
  product.diagonal().array() += 0.5;
  return product;
}

Vector RandomData::labels(const Matrix& features) {
  const Vector truth = vector(features.cols()).normalized();
  Vector signs = features.lazyProduct(truth);
  for (double& sign : signs) sign = std::copysign(1.0, sign + normal_(engine_));
  return signs;
}

Dataset RandomData::classification(Index rows, Index columns) {
  const Matrix features = matrix(rows, columns);
  return {features, labels(features)};
}

std::shared_ptr<Constraints> RandomData::equalities(Index rows, Index columns) {
  const Matrix a = matrix(rows, columns);
  return linear_equalities(a, vector(rows));
}

SparseRows sparse_rows(const Matrix& matrix) {
  SparseRows rows{.columns = matrix.cols()};
  for (Index i = 0; i < matrix.rows(); ++i) {
    for (Index j = 0; j < matrix.cols(); ++j) {
      if (matrix(i, j) == 0) continue;
      rows.indices.push_back(static_cast<std::int32_t>(j));
      rows.values.push_back(matrix(i, j));
    }
    rows.starts.push_back(std::ssize(rows.indices));
  }
  return rows;
}

std::shared_ptr<Constraints> unit_sphere() {
  return equalities(
      1, [](const Vector& x, Vector& values) { values[0] = x.squaredNorm() - 1; },
      [](const Vector& x, Matrix& jacobian) { jacobian.row(0) = 2 * x.transpose(); });
}

std::shared_ptr<Objective> plain_logistic(const Matrix& features, const Vector& labels) {
  return make_objective(features.cols(), features.rows(), [=](const Vector& x, Index i, Vector& gradient) {
    const double margin = labels[i] * features.row(i).dot(x);
    gradient = -labels[i] / (1 + std::exp(margin)) * features.row(i).transpose();
    return std::log1p(std::exp(-margin));
  });
}

std::shared_ptr<Objective> mean_squared_distance(const Matrix& points) {
  return make_objective(points.cols(), points.rows(), [=](const Vector& x, Index i, Vector& gradient) {
    gradient = x - points.row(i).transpose();
    return gradient.squaredNorm() / 2;
  });
}

}  // namespace svrsqp::testing
