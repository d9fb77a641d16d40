#include "model/mean_predictions.hpp"

#include <utility>

#include "distributed/sums.hpp"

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

}  // namespace

MeanPredictions::MeanPredictions(std::shared_ptr<Terms> terms, std::vector<expression::Group> groups)
    : terms_(std::move(terms)),
      groups_(std::move(groups)),
      shares_(group_shares(*terms_, groups_)),
      own_part_(terms_->division().first_row, terms_->terms()) {}

const MeanPredictions::Linearisation& MeanPredictions::at(const Vector& x) {
  if (exact_.is_at(x)) return exact();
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
    anchor_ = exact();
  }
  batch_ = terms_->ranks().is_alone() ? batch : own_part_.of(batch);
  estimate_.x.resize(0);
}

bool MeanPredictions::begin_pass(const Vector& x) {
  if (is_linear() ? exact_.x.size() > 0 : exact_.is_at(x)) return false;
  exact_.x.resize(0);
  observed_.setZero(sum_count());
  return true;
}

void MeanPredictions::enter(const Piece& piece) {
  std::unique_ptr<GroupMeans>& means = piece.identity != 0 ? staying_ : passing_;
  if (piece.identity == 0 || piece.identity != staying_identity_) {
    means = std::make_unique<GroupMeans>(piece, groups_, shares_);
  }
  if (piece.identity != 0) staying_identity_ = piece.identity;
  means_ = means.get();
}

void MeanPredictions::begin_sweep(int parts) { means_->start(means_->objective().terms(), parts); }

void MeanPredictions::observe(int part, const kernels::Selection& block, const double* eta) {
  const BlockPredictions predictions(terms_->loss().link(), eta, block.count);
  means_->add(part, block, predictions.values, predictions.slopes);
}

void MeanPredictions::end_sweep() { means_->finish(mean_factor(), observed_); }

void MeanPredictions::end_pass(const Vector& x) { exact_.x = x; }

void MeanPredictions::unpack(Linearisation& means) const {
  const auto sums = Matrix::Map(sums_.data(), count(), 1 + dimension());
  means.values = sums.col(0);
  means.gradients = sums.rightCols(dimension());
}

const MeanPredictions::Linearisation& MeanPredictions::exact() {
  if (observed_.size() == 0) return exact_;
  distributed::add_up(terms_->ranks(), sums_, sum_count(), [&] { sums_.head(sum_count()) = observed_; });
  unpack(exact_);
  observed_.resize(0);
  return exact_;
}

void MeanPredictions::read_all(const Vector& x) {
  begin_pass(x);
  distributed::add_up(terms_->ranks(), sums_, sum_count(), [&] {
    terms_->for_each_piece([&](const Piece& piece) { read_piece(piece, x); });
    sums_.head(sum_count()) = observed_;
  });
  end_pass(x);
  unpack(exact_);
  observed_.resize(0);
  terms_read_ += static_cast<double>(terms_->data().rows());
}

void MeanPredictions::read_piece(const Piece& piece, const Vector& x) {
  const Design& design = piece.objective.design();
  const int parts = piece.objective.parts_for_rows(design.row_count());
  enter(piece);
  begin_sweep(parts);
  const LinearPredictor eta(piece.objective, means_->rows(), x);
  for_each_block(design, design.all(), parts,
                 [&](int part, const kernels::Selection& block) { observe(part, block, eta(block).data()); });
  end_sweep();
}

void MeanPredictions::extrapolate(const Vector& x) {
  const Linearisation& known = exact();
  if (estimate_.gradients.size() == 0) estimate_.gradients = known.gradients;
  estimate_.values = known.values + known.gradients.lazyProduct(x - known.x);
}

// The last of the sums counts the rows.
void MeanPredictions::estimate(const Vector& x, const Batch& batch) {
  distributed::add_up(terms_->ranks(), sums_, sum_count() + 1, [&] {
    if (!batch.indices.empty()) add_remainders(x, batch);
    sums_[sum_count()] = static_cast<double>(batch.indices.size());
  });
  unpack(estimate_);
  estimate_.values += anchor_.values + anchor_.gradients.lazyProduct(x - anchor_.x);
  estimate_.gradients += anchor_.gradients;
  estimate_.x = x;
  terms_read_ += sums_[sum_count()];
}

void MeanPredictions::add_remainders(const Vector& x, Batch batch) {
  enter(terms_->locate(batch));
  const LinearObjective& objective = means_->objective();
  const kernels::Selection rows{.count = std::ssize(batch.indices), .list = batch.indices.data()};
  const Link link = terms_->loss().link();
  const int parts = objective.parts_for_rows(rows.count);
  means_->start(rows.count, parts);
  const LinearPredictor predict(objective, means_->rows(), x);
  const LinearPredictor predict_at_anchor(objective, means_->rows(), anchor_.x);
  for_each_block(objective.design(), rows, parts, [&](int part, const kernels::Selection& block) {
    const BlockValues eta = predict(block);
    const BlockValues old_eta = predict_at_anchor(block);
    BlockPredictions p(link, eta.data(), block.count);
    const BlockPredictions old(link, old_eta.data(), block.count);
    for (Index i = 0; i < block.count; ++i) {
      const double weight = batch.weights[block.first + i];
      p.values[i] = weight * (p.values[i] - old.values[i] - old.slopes[i] * (eta[i] - old_eta[i]));
      p.slopes[i] = weight * (p.slopes[i] - old.slopes[i]);
    }
    means_->add(part, block, p.values, p.slopes);
  });
  means_->finish(1, sums_);
}

}  // namespace svrsqp::model
