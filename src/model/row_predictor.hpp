#pragma once

#include <array>

#include "model/linear_objective.hpp"

namespace svrsqp::model {

/// A number for each row of a block.
using BlockValues = std::array<double, kernels::block_rows>;

/// The predictions p(η) of a block of rows, and their derivatives p′(η).
struct BlockPredictions {
  BlockPredictions(Link link, const double* eta, Index count);

  BlockValues values;
  BlockValues slopes;
};

/// p″(η), from p and p′.
double prediction_bend(Link link, double value, double slope);

/// a_i · step for each of the objective's rows, or 0 if the row has no weight.
Eigen::ArrayXd predictor_moves(const LinearObjective& objective, const Vector& step);

/// Gives η = a · coef + intercept + offset at one x, for blocks of rows. Threads may share it.
class LinearPredictor {
 public:
  /// `rows` is a form of the objective's rows. Both must outlive this.
  LinearPredictor(const LinearObjective& objective, const kernels::Rows& rows, const Vector& x);

  BlockValues operator()(const kernels::Selection& block) const;

 private:
  const kernels::Rows& rows_;
  const Vector& offsets_;
  Vector operand_;
  double intercept_;
};

}  // namespace svrsqp::model
