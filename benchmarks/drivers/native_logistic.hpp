#pragma once

#include <Eigen/SparseCore>
#include <string>

#include "job.hpp"

namespace benchmarks {

/// The ridge logistic objective for compiled peers: vectorised, threaded, and sharing no code with svrsqp.
class NativeLogistic {
 public:
  /// Loads the data, and times dense against sparse rows for the pass and for the Hessian.
  explicit NativeLogistic(const StoredProblem& stored);

  /// Returns f(x) and writes ∇f(x), in one pass that also keeps each row's curvature.
  double evaluate(const Vector& x, Vector& gradient);

  /// The Hessian's lower triangle at the last point evaluated.
  Matrix hessian() const;

  /// The layouts that were chosen, in words.
  std::string layout() const;

 private:
  static constexpr Index block_rows = 256;  // A dense block stays in cache between its two products
  using Block = Eigen::Array<double, Eigen::Dynamic, 1, Eigen::ColMajor, block_rows>;
  using SparseMatrix = Eigen::SparseMatrix<double, Eigen::RowMajor>;

  void choose_layouts();
  void multiply(Index first, const Vector& x, Block& margins) const;
  void accumulate(Index first, const Block& slopes, Vector& sum) const;
  void add_dense_curvature(Index first, Index count, Matrix& scaled, Matrix& sum) const;
  void add_sparse_curvature(Index first, Index count, Matrix& sum) const;

  Index rows_;
  Index columns_;
  double l2_;
  Matrix dense_;  // Both hold the rows times their labels
  SparseMatrix sparse_;
  Eigen::ArrayXd curvatures_;
  bool sparse_pass_ = false;
  bool sparse_hessian_ = false;
};

}  // namespace benchmarks
