#include <cmath>

#include "distributed/sums.hpp"
#include "model/mean_predictions.hpp"

namespace svrsqp::model {
namespace {

// Rows with weights of one sign.
struct WeightedRows {
  std::vector<Index> rows;
  std::vector<double> weights;
};

// Adds Σ c_i a_i a_iᵀ with c_i = weight(k) p″(η_i) Σ_g factors[g] w_i / W_g, for the selection's row i at
// position k. The kernels take no negative c_i, so those rows are added to the negated sum.
template <class Weight>
void add_bends(const GroupMeans& means, const kernels::Selection& rows, const Weight& weight, const Vector& x,
               const Vector& factors, Matrix& sum) {
  LinearObjective& objective = means.objective();
  const Link link = objective.loss().link();
  const LinearPredictor predict(objective, objective.design().quickest_rows(rows.count), x);
  WeightedRows rising;
  WeightedRows falling;
  objective.design().for_each_block(rows, 0, 1, [&](const kernels::Selection& block) {
    const BlockPredictions p(link, predict(block).data(), block.count);
    for (Index i = 0; i < block.count; ++i) {
      const double share = means.combine(block.row(i), factors);
      if (share == 0) continue;
      const double bend = weight(block.first + i) * share * prediction_bend(link, p.values[i], p.slopes[i]);
      WeightedRows& side = bend < 0 ? falling : rising;
      side.rows.push_back(block.row(i));
      side.weights.push_back(std::abs(bend));
    }
  });
  sum = -sum;
  objective.add_outer_products({falling.rows, falling.weights}, sum);
  sum = -sum;
  objective.add_outer_products({rising.rows, rising.weights}, sum);
}

}  // namespace

void MeanPredictions::add_curvature(const Vector& x, const Vector& factors, Matrix& hessian) {
  if (is_linear()) return;
  Matrix sum;
  const auto add_piece = [&](const Piece& piece) {
    enter(piece);
    add_bends(*means_, piece.objective.design().all(), [&](Index) { return mean_factor(); }, x, factors, sum);
  };
  const auto add_batch = [&](Batch batch) {
    if (batch.indices.empty()) return;
    enter(terms_->locate(batch));
    add_bends(
        *means_, {.count = std::ssize(batch.indices), .list = batch.indices.data()},
        [&](Index k) { return batch.weights[k]; }, x, factors, sum);
  };
  distributed::add_up_triangle(terms_->ranks(), sum, dimension(),
                               [&] { batch_ ? add_batch(*batch_) : terms_->for_each_piece(add_piece); });
  hessian.triangularView<Eigen::Upper>() += sum;
  hessian.triangularView<Eigen::StrictlyLower>() += sum.transpose();
}

}  // namespace svrsqp::model
