#include "model/mean_predictions.hpp"

#include <cmath>
#include <utility>

namespace svrsqp::model {
namespace {

/// Calls visit(part, block) for each block of the selection, with the parts in parallel.
template <class Visit>
void for_each_block(const Design& design, const kernels::Selection& selection, int parts,
                    const Visit& visit) {
  kernels::for_each_part(parts, [&](int part) {
    design.for_each_block(selection, part, parts,
                          [&](const kernels::Selection& block) { visit(part, block); });
  });
}

// Rows with weights of one sign.
struct WeightedRows {
  std::vector<Index> rows;
  std::vector<double> weights;
};

}  // namespace

MeanPredictions::MeanPredictions(std::shared_ptr<LinearObjective> objective,
                                 std::vector<expression::Members> groups)
    : objective_(std::move(objective)), means_(*objective_, std::move(groups)) {}

const MeanPredictions::Linearisation& MeanPredictions::at(const Vector& x) {
  if (exact_.is_at(x)) return exact_;
  if (anchor_.is_at(x)) return anchor_;
  if (is_linear() && exact_.x.size() > 0) {
    extrapolate(x);
    return estimate_;
  }
  if (!batch_) {
    read_all(x);
    return exact_;
  }
  if (!estimate_.is_at(x)) estimate(x, *batch_);
  return estimate_;
}

void MeanPredictions::estimate_from(const Vector& anchor, const Batch& batch) {
  if (is_linear()) return;
  if (!anchor_.is_at(anchor)) {
    if (!exact_.is_at(anchor)) read_all(anchor);
    anchor_ = exact_;
  }
  batch_ = batch;
  estimate_.x.resize(0);
}

void MeanPredictions::stop_estimating() noexcept { batch_.reset(); }

void MeanPredictions::begin_snapshot(const Vector& x, int parts) {
  is_observing_ = is_linear() ? exact_.x.size() == 0 : !exact_.is_at(x);
  if (!is_observing_) return;
  means_.start(objective_->terms(), parts);
  exact_.x = x;
}

void MeanPredictions::observe(int part, const kernels::Selection& block, const double* eta) {
  if (!is_observing_) return;
  const BlockPredictions predictions(objective_->loss().link(), eta, block.count);
  means_.add(part, block, predictions.values, predictions.slopes);
}

void MeanPredictions::end_snapshot() {
  if (is_observing_)
    means_.finish(1 / static_cast<double>(objective_->terms()), exact_.values, exact_.gradients);
}

void MeanPredictions::read_all(const Vector& x) {
  const Design& design = objective_->design();
  const int parts = objective_->parts_for_rows(objective_->terms());
  begin_snapshot(x, parts);
  const LinearPredictor eta(*objective_, means_.rows(), x);
  for_each_block(design, design.all(), parts,
                 [&](int part, const kernels::Selection& block) { observe(part, block, eta(block).data()); });
  end_snapshot();
  terms_read_ += static_cast<double>(objective_->terms());
}

void MeanPredictions::extrapolate(const Vector& x) {
  if (estimate_.gradients.size() == 0) estimate_.gradients = exact_.gradients;
  estimate_.values = exact_.values + exact_.gradients.lazyProduct(x - exact_.x);
}

void MeanPredictions::estimate(const Vector& x, const Batch& batch) {
  const kernels::Selection rows{.count = std::ssize(batch.indices), .list = batch.indices.data()};
  const Link link = objective_->loss().link();
  const int parts = objective_->parts_for_rows(rows.count);
  means_.start(rows.count, parts);
  const LinearPredictor predict(*objective_, means_.rows(), x);
  const LinearPredictor predict_at_anchor(*objective_, means_.rows(), anchor_.x);
  for_each_block(objective_->design(), rows, parts, [&](int part, const kernels::Selection& block) {
    const BlockValues eta = predict(block);
    const BlockValues old_eta = predict_at_anchor(block);
    BlockPredictions p(link, eta.data(), block.count);
    const BlockPredictions old(link, old_eta.data(), block.count);
    for (Index i = 0; i < block.count; ++i) {
      const double weight = batch.weights[block.first + i];
      p.values[i] = weight * (p.values[i] - old.values[i] - old.slopes[i] * (eta[i] - old_eta[i]));
      p.slopes[i] = weight * (p.slopes[i] - old.slopes[i]);
    }
    means_.add(part, block, p.values, p.slopes);
  });
  means_.finish(1, estimate_.values, estimate_.gradients);
  estimate_.values += anchor_.values + anchor_.gradients.lazyProduct(x - anchor_.x);
  estimate_.gradients += anchor_.gradients;
  estimate_.x = x;
  terms_read_ += static_cast<double>(rows.count);
}

// Σ c_i a_i a_iᵀ with c_i = p″(η_i) Σ_k factors[k] w_i / W_k. The kernels take no negative c_i, so those rows
// make a second sum.
void MeanPredictions::add_curvature(const Vector& x, const Vector& factors, Matrix& hessian) {
  if (is_linear()) return;
  const Design& design = objective_->design();
  const kernels::Selection rows =
      batch_ ? kernels::Selection{.count = std::ssize(batch_->indices), .list = batch_->indices.data()}
             : design.all();
  const Link link = objective_->loss().link();
  const LinearPredictor predict(*objective_, design.quickest_rows(rows.count), x);
  WeightedRows rising;
  WeightedRows falling;
  design.for_each_block(rows, 0, 1, [&](const kernels::Selection& block) {
    const BlockPredictions p(link, predict(block).data(), block.count);
    for (Index i = 0; i < block.count; ++i) {
      const double share = means_.combine(block.row(i), factors);
      if (share == 0) continue;
      const double weight = batch_ ? batch_->weights[block.first + i] : 1 / static_cast<double>(rows.count);
      const double bend = weight * share * prediction_bend(link, p.values[i], p.slopes[i]);
      WeightedRows& side = bend < 0 ? falling : rising;
      side.rows.push_back(block.row(i));
      side.weights.push_back(std::abs(bend));
    }
  });
  Matrix sum = Matrix::Zero(dimension(), dimension());
  objective_->add_outer_products({falling.rows, falling.weights}, sum);
  sum = -sum;
  objective_->add_outer_products({rising.rows, rising.weights}, sum);
  hessian.triangularView<Eigen::Upper>() += sum;
  hessian.triangularView<Eigen::StrictlyLower>() += sum.transpose();
}

}  // namespace svrsqp::model
