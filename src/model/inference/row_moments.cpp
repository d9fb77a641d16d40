#include "model/inference/row_moments.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "model/row_predictor.hpp"

namespace svrsqp::model {
namespace {

double slope_variance(const LossFunction& loss, double eta, double curvature) {
  if (loss.link() == Link::logit) return curvature;
  return loss.link() == Link::log ? std::exp((2 - loss.variance_power()) * eta) : 1;
}

bool is_nearly_certain(Link link, double eta, double target) {
  constexpr double margin = 5;  // The loss is then below 0.01
  return link == Link::logit ? eta * target > margin : link == Link::log && target == 0 && eta < -margin;
}

// The c_i of one piece, times each row's share of the total weight.
struct RowFactors {
  Vector curvatures;
  Vector squared_slopes;
  Vector information;
  Vector uncertain;
  double pearson = 0;
};

RowFactors row_factors(const LinearObjective& objective, const Vector& x, Index all_rows) {
  const Vector zeros = Vector::Zero(objective.terms());
  RowFactors rows{zeros, zeros, zeros, zeros};
  const Design& design = objective.design();
  const LossFunction& loss = objective.loss();
  const Vector& weights = objective.weights();
  const LinearPredictor predict(objective, design.rows(), x);
  design.for_each_block(design.all(), 0, 1, [&](const kernels::Selection& block) {
    const BlockValues eta = predict(block);
    double slopes[kernels::block_rows];
    double bends[kernels::block_rows];
    const double* targets = objective.targets().data() + block.first;
    loss.kernel()({block.count, eta.data(), targets, slopes, bends});
    for (Index k = 0; k < block.count; ++k) {
      const Index i = block.row(k);
      if (!objective.has_weight(i)) continue;
      const double share = (weights.size() > 0 ? weights[i] : 1) / static_cast<double>(all_rows);
      const double variance = slope_variance(loss, eta[k], bends[k]);
      rows.curvatures[i] = share * bends[k];
      rows.squared_slopes[i] = share * slopes[k] * slopes[k];
      rows.information[i] = share * variance;
      rows.uncertain[i] = is_nearly_certain(loss.link(), eta[k], targets[k]) ? 0 : share;
      if (variance > 0) rows.pearson += rows.squared_slopes[i] / variance;
    }
  });
  return rows;
}

// Adding in two levels keeps the rounding of long sums below what counts as a pivot.
void add_gram(LinearObjective& objective, const Vector& weights, Matrix& gram) {
  const Index rows_per_level = std::max<Index>(1024, 4 * objective.dimension());
  std::vector<Index> rows;
  for (Index first = 0; first < objective.terms(); first += rows_per_level) {
    rows.resize(std::min(rows_per_level, objective.terms() - first));
    std::iota(rows.begin(), rows.end(), first);
    objective.add_outer_products({rows, {weights.data() + first, rows.size()}}, gram);
  }
}

}  // namespace

RowMoments::RowMoments(Terms& terms, const Vector& x, bool is_sandwich, bool is_separated) {
  const Index n = terms.dimension();
  spread.setZero(n, n);
  if (is_sandwich) curvature.setZero(n, n);
  if (is_separated) uncertain.setZero(n, n);
  const auto add_piece = [&](const Piece& piece) {
    const RowFactors rows = row_factors(piece.objective, x, terms.data().rows());
    add_gram(piece.objective, is_sandwich ? rows.squared_slopes : rows.information, spread);
    if (is_sandwich) add_gram(piece.objective, rows.curvatures, curvature);
    if (is_separated) add_gram(piece.objective, rows.uncertain, uncertain);
    mean_curvature += rows.curvatures.sum();
    pearson += rows.pearson;
  };
  const distributed::Ranks& ranks = terms.ranks();
  ranks.together([&] { terms.for_each_piece(add_piece); });
  mean_curvature = ranks.sum(mean_curvature);
  pearson = ranks.sum(pearson);
  for (Matrix* gram : {&spread, &curvature, &uncertain}) {
    ranks.add_up({gram->data(), static_cast<std::size_t>(gram->size())});
    for (Index i = 0; i < gram->rows(); ++i) {
      for (Index j = 0; j < i; ++j) (*gram)(i, j) = (*gram)(j, i);
    }
  }
}

}  // namespace svrsqp::model
