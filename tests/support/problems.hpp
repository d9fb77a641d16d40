#pragma once

#include <cstdint>
#include <random>
#include <svrsqp/dataset.hpp>
#include <svrsqp/problem.hpp>

namespace svrsqp::testing {

/// Seeded random data, with standard normal entries.
class RandomData {
 public:
  explicit RandomData(std::uint64_t seed) : engine_(seed) {}

  /// From `low` to `high`, both included.
  Index integer(Index low, Index high);
  Vector vector(Index size);
  Matrix matrix(Index rows, Index columns);
  Matrix positive_definite(Index size);

  /// ±1 from a linear model, with so much noise that many rows are not separable.
  Vector labels(const Matrix& features);

  /// Dense rows with such labels.
  Dataset classification(Index rows, Index columns);

  std::shared_ptr<Constraints> equalities(Index rows, Index columns);

 private:
  std::mt19937_64 engine_;
  std::normal_distribution<double> normal_;
};

/// The entries that are not zero.
SparseRows sparse_rows(const Matrix& matrix);

/// ‖x‖² = 1, with no hooks.
std::shared_ptr<Constraints> unit_sphere();

/// The mean of log(1 + exp(−y_i a_i · x)) by the plain formula, with no hooks.
std::shared_ptr<Objective> plain_logistic(const Matrix& features, const Vector& labels);

/// The mean of ‖x − p_i‖² / 2 over the rows p_i, with no hooks.
std::shared_ptr<Objective> mean_squared_distance(const Matrix& points);

}  // namespace svrsqp::testing
