#include "model/row_predictor.hpp"

namespace svrsqp::model {

// A link's canonical loss has the derivative p(η) − y, so its vector kernel gives p and p′ when y is 0. For
// the logistic loss, that target is written −1.
BlockPredictions::BlockPredictions(Link link, const double* eta, Index count) {
  BlockValues targets;
  targets.fill(link == Link::logit ? -1 : 0);
  const kernels::LossKernel kernel = link == Link::logit ? kernels::logistic_loss
                                     : link == Link::log ? kernels::poisson_loss
                                                         : kernels::squared_loss;
  kernel({count, eta, targets.data(), values.data(), slopes.data()}, 0);
}

double prediction_bend(Link link, double value, double slope) {
  if (link == Link::logit) return slope * (1 - 2 * value);
  return link == Link::log ? value : 0;
}

Eigen::ArrayXd predictor_moves(const LinearObjective& objective, const Vector& step) {
  const Design& design = objective.design();
  Eigen::ArrayXd moves(design.row_count());
  kernels::multiply(design.rows(), design.all(), step.data(), moves.data());
  if (step.size() > design.columns()) moves += step[design.columns()];
  if (objective.weights().size() > 0) moves = (objective.weights().array() > 0).select(moves, 0.0);
  return moves;
}

LinearPredictor::LinearPredictor(const LinearObjective& objective, const kernels::Rows& rows, const Vector& x)
    : rows_(rows), offsets_(objective.offsets()), operand_(rows.columns) {
  const Design& design = objective.design();
  const Index n = design.columns();
  operand_.head(n) = x.head(n);
  if (&rows != &design.rows()) design.spread(operand_.data(), 1);
  intercept_ = objective.dimension() > n ? x[n] : 0;
}

BlockValues LinearPredictor::operator()(const kernels::Selection& block) const {
  BlockValues eta;
  kernels::multiply(rows_, block, operand_.data(), eta.data());
  for (Index i = 0; i < block.count; ++i) eta[i] += intercept_;
  for (Index i = 0; offsets_.size() > 0 && i < block.count; ++i) eta[i] += offsets_[block.row(i)];
  return eta;
}

}  // namespace svrsqp::model
