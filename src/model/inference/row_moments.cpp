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

}  // namespace

RowMoments::RowMoments(const LinearObjective& objective, const Vector& x)
    : curvatures(Vector::Zero(objective.terms())),
      squared_slopes(curvatures),
      information(curvatures),
      uncertain(curvatures) {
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
      const double share = (weights.size() > 0 ? weights[i] : 1) / static_cast<double>(objective.terms());
      const double variance = slope_variance(loss, eta[k], bends[k]);
      curvatures[i] = share * bends[k];
      squared_slopes[i] = share * slopes[k] * slopes[k];
      information[i] = share * variance;
      uncertain[i] = is_nearly_certain(loss.link(), eta[k], targets[k]) ? 0 : share;
      if (variance > 0) pearson += squared_slopes[i] / variance;
    }
  });
}

// Adding in two levels keeps the rounding of long sums below what counts as a pivot.
Matrix weighted_gram(LinearObjective& objective, const Vector& weights) {
  const Index n = objective.dimension();
  const Index rows_per_level = std::max<Index>(1024, 4 * n);
  Matrix gram = Matrix::Zero(n, n);
  std::vector<Index> rows;
  for (Index first = 0; first < objective.terms(); first += rows_per_level) {
    rows.resize(std::min(rows_per_level, objective.terms() - first));
    std::iota(rows.begin(), rows.end(), first);
    objective.add_outer_products({rows, {weights.data() + first, rows.size()}}, gram);
  }
  for (Index i = 0; i < gram.rows(); ++i) {
    for (Index j = 0; j < i; ++j) gram(i, j) = gram(j, i);
  }
  return gram;
}

}  // namespace svrsqp::model
