#pragma once

#include <array>
#include <svrsqp/objective.hpp>
#include <utility>
#include <vector>

#include "model/design.hpp"
#include "model/loss.hpp"
#include "model/snapshot_observer.hpp"

namespace svrsqp::model {

/// The traits of a linear model whose columns have these largest magnitudes.
ObjectiveTraits traits_of(const Vector& magnitudes, Index dimension, const RowCosts& costs);

/// f_i(x) = w_i loss(a_i · coef + intercept + offset_i, target_i) + (l2/2) ‖coef‖², where x is the
/// coefficients, then the intercept if there is one. Each pass reads a block of rows from memory once.
class LinearObjective final : public Objective {
  struct Part;

 public:
  /// Empty `targets` stand for the data's own, and empty `weights` for ones.
  LinearObjective(Dataset data, Vector targets, Vector weights, LossFunction loss, double l2, bool intercept,
                  std::shared_ptr<const ColumnProfile> centring = nullptr);

  Index dimension() const override { return design_.columns() + (intercept_ ? 1 : 0); }
  Index terms() const override { return design_.row_count(); }
  void prepare(int threads) override;

  // Values and gradients: linear_objective.cpp
  double evaluate(const Vector& x, const Batch& batch, Vector& gradient) override;
  double snapshot(const Vector& x, Vector& gradient) override;
  void gradient_difference(const Vector& x, const Vector& anchor, const Batch& batch,
                           Vector& difference) override;
  void gradient_magnitudes(const Vector& x, Vector& magnitudes) override;

  // Second derivatives: linear_curvature.cpp
  ObjectiveTraits traits() const override;
  double survey(const Vector& x, Vector& gradient, Survey& survey) override;
  void add_curvature(const Vector& x, const Batch& batch, Matrix& hessian) override;

  /// Adds Σ weight_i (a_i, 1)(a_i, 1)ᵀ to the upper triangle, without the 1 if there is no intercept. The
  /// weights must be at least 0.
  void add_outer_products(const Batch& batch, Matrix& sum);

  /// Turns R into the upper triangular root of RᵀR plus the batch's Hessian at x, less the penalty's.
  /// `damping` is added to each row's second derivative.
  void add_curvature_to_root(const Vector& x, const Batch& batch, double damping, Matrix& root);

  void show_next_snapshot(SnapshotObserver& observer) { observer_ = &observer; }

  /// The threads' working space, which objectives with the same columns can hand on.
  using Scratch = std::vector<Part>;
  void swap_scratch(Scratch& scratch) { parts_.swap(scratch); }

  /// How many threads a sweep over so many rows is worth.
  int parts_for_rows(Index count) const;

  const Design& design() const { return design_; }
  const Vector& targets() const { return own_targets_.size() > 0 ? own_targets_ : design_.data().targets(); }
  const LossFunction& loss() const { return loss_; }
  void set_loss(const LossFunction& loss) { loss_ = loss; }
  bool has_intercept() const { return intercept_; }

  /// Each is empty if the data has none.
  const Vector& weights() const { return weights_; }
  const Vector& offsets() const { return design_.data().offsets(); }

  bool has_weight(Index row) const { return weights_.size() == 0 || weights_[row] > 0; }

 private:
  static constexpr Index rows_per_level = 2048;
  using Block = std::array<double, kernels::block_rows>;

  /// One thread's scratch space and sums.
  struct alignas(64) Part {
    Block eta;
    Block targets;
    Block weights;
    Block slopes;
    Block curvatures;
    Block extra;
    Vector sums;    // Σ factor · a_i, or a pair of such sums
    Vector recent;  // The latest rows' share of `sums`: adding in two levels keeps the digits of long sums
    Index recent_rows = 0;
    double value = 0;
    double slope_sum = 0;
    double curvature_sum = 0;
    Vector triangle;
    Vector panel;
  };

  /// Chooses the form of the rows for a sweep over `count` of them at x.
  void bind(const Vector& x, Index count);

  /// Runs visit(part, block) over the selection. Each visit adds `cells` numbers a column to the place that
  /// `sums_of(part)` gives. Returns the part that holds the totals.
  template <class Visit>
  Part& sweep(const kernels::Selection& selection, Index cells, int parts, const Visit& visit);

  /// A sweep for a gradient at x.
  template <class Visit>
  Part& sweep(const Vector& x, const kernels::Selection& selection, const Visit& visit) {
    bind(x, selection.count);
    return sweep(selection, 1, parts_for_rows(selection.count), visit);
  }

  /// A sweep over all rows, whose visits leave each block's η in the part's `eta`.
  template <class Visit>
  Part& sweep_snapshot(Index cells, int parts, const Visit& visit);

  /// Adds the outer products of the rows, each times what weigh(part, block, weights) leaves in the part's
  /// `curvatures`.
  template <class Weigh>
  void add_weighted_products(const Batch& batch, Matrix& sum, const Weigh& weigh);
  template <class Weigh>
  void add_slice_of_products(const Batch& batch, Matrix& sum, const Weigh& weigh);

  bool is_spelt() const { return rows_ != &design_.rows(); }
  void require_arguments(const Vector& x, const Batch& batch = {}) const;
  int parts_for(double work, double overhead) const;
  void start(Part& part, Index width) const;
  void settle(Part& part, Index width, const kernels::Selection& block) const;
  double* sums_of(Part& part) const { return (two_levels_ ? part.recent : part.sums).data(); }

  /// Fills the part's slopes and curvatures for a block of listed rows, and `extra` with their losses if
  /// asked.
  void evaluate_listed(const Vector& x, const kernels::Selection& block, bool losses, Part& part) const;

  /// For consecutive rows of a snapshot, from their products in the part's `eta`: keeps their slopes, fills
  /// the part's curvatures, and adds to its value. Returns the slopes.
  const double* evaluate_products(const Vector& x, const kernels::Selection& block, Part& part);

  double slope_magnitude(const Vector& x, Index row, double slope, double curvature) const;
  void add_intercept(const Vector& x, Index count, Block& eta) const;
  void add_to_gradient(const kernels::Selection& block, const double* slopes, Part& part) const;
  double penalty(const Vector& x) const;
  void write_gradient(const Part& totals, double factor, double penalty_weight, const Vector& x,
                      Vector& gradient) const;
  Vector first_diagonal(const Vector& x);

  static kernels::Selection listed(const Batch& batch) {
    return {.count = std::ssize(batch.indices), .list = batch.indices.data()};
  }
  static double sum_of(const double* values, Index count) {
    return Eigen::Map<const Vector>(values, count).sum();
  }

  Design design_;
  Vector own_targets_;
  const double* targets_;
  Vector weights_;
  const double* offsets_;  // Null if there are none
  LossFunction loss_;
  double l2_;
  bool intercept_;
  bool is_narrow_;  // A second level of sums costs little
  std::vector<Part> parts_;
  Vector snapshot_slopes_;  // Each row's loss derivative at the latest snapshot
  SnapshotObserver* observer_ = nullptr;

  // The sweep in progress.
  const kernels::Rows* rows_ = nullptr;
  const double* operand_ = nullptr;  // x, as `rows_` needs it
  bool two_levels_ = false;
  Vector spread_;
  Vector pair_;  // x and the reciprocal diagonal, for a survey
};

template <class Visit>
LinearObjective::Part& LinearObjective::sweep(const kernels::Selection& selection, Index cells, int parts,
                                              const Visit& visit) {
  const Index width = cells * rows_->columns;
  two_levels_ = is_narrow_ && selection.count > parts * rows_per_level;
  for (int p = 0; p < parts; ++p) {  // Threads must not allocate, since they cannot throw
    if (parts_[p].sums.size() < width) parts_[p].sums.resize(width);
    if (two_levels_ && parts_[p].recent.size() < width) parts_[p].recent.setZero(width);
  }
  kernels::for_each_part(parts, [&](int p) {
    Part& part = parts_[p];
    start(part, width);
    design_.for_each_block(selection, p, parts, [&](const kernels::Selection& block) {
      visit(part, block);
      settle(part, width, block);
    });
  });
  Part& totals = parts_[0];
  for (int p = 1; p < parts; ++p) {
    totals.sums.head(width) += parts_[p].sums.head(width);
    totals.value += parts_[p].value;
    totals.slope_sum += parts_[p].slope_sum;
    totals.curvature_sum += parts_[p].curvature_sum;
  }
  if (is_spelt()) design_.fold(totals.sums.data(), cells);
  return totals;
}

template <class Visit>
LinearObjective::Part& LinearObjective::sweep_snapshot(Index cells, int parts, const Visit& visit) {
  SnapshotObserver* observer = std::exchange(observer_, nullptr);
  if (observer != nullptr) observer->begin_sweep(parts);
  Part& totals = sweep(design_.all(), cells, parts, [&](Part& part, const kernels::Selection& block) {
    visit(part, block);
    if (observer != nullptr)
      observer->observe(static_cast<int>(&part - parts_.data()), block, part.eta.data());
  });
  if (observer != nullptr) observer->end_sweep();
  return totals;
}

}  // namespace svrsqp::model
