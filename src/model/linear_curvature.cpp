#include <algorithm>
#include <cmath>

#include "distributed/cancellation.hpp"
#include "kernels/triangular.hpp"
#include "model/linear_objective.hpp"
#include "solver/evaluation.hpp"
#include "solver/triangular_factor.hpp"

namespace svrsqp::model {

ObjectiveTraits traits_of(const Vector& magnitudes, Index dimension, const RowCosts& costs) {
  Vector scales = Vector::Ones(dimension);
  scales.head(magnitudes.size()) = (magnitudes.array() > 0).select(magnitudes, 1.0);
  return {.has_curvature = true,
          .scales = std::move(scales),
          .gradient_cost = costs.gradient,
          .curvature_cost = costs.curvature()};
}

ObjectiveTraits LinearObjective::traits() const {
  return traits_of(design_.column_magnitudes(), dimension(), design_.costs());
}

// The first survey has no diagonal to score by, so a thin sample gives one. A column that the sample misses
// counts as if it had met half a row.
Vector LinearObjective::first_diagonal(const Vector& x) {
  const Index n = design_.columns();
  const Index count = std::min(terms(), std::clamp<Index>(terms() / 32, 256, 4096));
  std::vector<Index> rows(count);
  for (Index k = 0; k < count; ++k) rows[k] = k * terms() / count;
  bind(x, count);
  const Part& totals =
      sweep({.count = count, .list = rows.data()}, 2, 1, [&](Part& part, const kernels::Selection& block) {
        evaluate_listed(x, block, false, part);
        kernels::accumulate_pair(*rows_, block, part.slopes.data(), part.curvatures.data(), sums_of(part));
        part.curvature_sum += sum_of(part.curvatures.data(), block.count);
      });
  const auto [step, offset] = kernels::pair_layout(design_.rows());
  const double mean_curvature = totals.curvature_sum / static_cast<double>(count);
  Vector diagonal = Vector::Constant(dimension(), mean_curvature);
  for (Index j = 0; j < n; ++j) {
    const double unseen = mean_curvature * std::pow(design_.column_magnitudes()[j], 2) / 2;
    diagonal[j] = (totals.sums[j * step + offset] + unseen) / static_cast<double>(count) + l2_;
  }
  return diagonal;
}

// With the weighted loss's curvature w_i:  D_j = mean_i(w_i a_ij²) + l2  and  score_i = w_i Σ_j a_ij² / D_j.
// The scores use the last iterate's D, so that one pass gives everything.
double LinearObjective::survey(const Vector& x, Vector& gradient, Survey& survey) {
  require_arguments(x);
  const Index n = design_.columns();
  const kernels::PairLayout layout = kernels::pair_layout(design_.rows());
  if (survey.diagonal.size() != dimension()) survey.diagonal = first_diagonal(x);
  survey.scores.resize(terms());
  const auto reciprocal = [&](Index j) { return survey.diagonal[j] > 1e-280 ? 1 / survey.diagonal[j] : 0.0; };
  bind(x, terms());
  pair_.resize(2 * rows_->columns);
  for (Index j = 0; j < n; ++j) {
    pair_[j * layout.step] = x[j];
    pair_[j * layout.step + layout.offset] = reciprocal(j);
  }
  if (is_spelt()) design_.spread(pair_.data(), 2);
  const double intercept_share = intercept_ ? reciprocal(n) : 0;

  const int parts = parts_for(static_cast<double>(terms()) * design_.gradient_cost(), static_cast<double>(n));
  const Part& totals = sweep_snapshot(2, parts, [&](Part& part, const kernels::Selection& block) {
    double* scores = survey.scores.data() + block.first;
    kernels::multiply_pair(*rows_, block, pair_.data(), part.eta.data(), part.extra.data());
    const double* slopes = evaluate_products(x, block, part);
    kernels::accumulate_pair(*rows_, block, slopes, part.curvatures.data(), sums_of(part));
    for (Index k = 0; k < block.count; ++k)
      scores[k] = part.curvatures[k] * (part.extra[k] + intercept_share);
    if (!intercept_) return;
    part.slope_sum += sum_of(slopes, block.count);
    part.curvature_sum += sum_of(part.curvatures.data(), block.count);
  });

  const double mean = 1.0 / static_cast<double>(terms());
  gradient.resize(dimension());
  for (Index j = 0; j < n; ++j) {
    gradient[j] = mean * totals.sums[j * layout.step] + l2_ * x[j];
    survey.diagonal[j] = mean * totals.sums[j * layout.step + layout.offset] + l2_;
  }
  if (intercept_) {
    gradient[n] = mean * totals.slope_sum;
    survey.diagonal[n] = mean * totals.curvature_sum;
  }
  return mean * totals.value + penalty(x);
}

// In slices of a fraction of a second, between which the work can be cancelled.
template <class Weigh>
void LinearObjective::add_weighted_products(const Batch& batch, Matrix& sum, const Weigh& weigh) {
  constexpr double slice_work = 5e8;
  const auto slice = static_cast<std::size_t>(slice_work / design_.curvature_cost()) + 1;
  for (std::size_t first = 0; first < batch.indices.size(); first += slice) {
    distributed::poll_own_cancellation();
    const std::size_t count = std::min(slice, batch.indices.size() - first);
    add_slice_of_products({batch.indices.subspan(first, count), batch.weights.subspan(first, count)}, sum,
                          weigh);
  }
}

// The intercept's column is a plain sum of the weighted rows.
template <class Weigh>
void LinearObjective::add_slice_of_products(const Batch& batch, Matrix& sum, const Weigh& weigh) {
  const Index n = design_.columns();
  const Index stride = kernels::padded(n);
  const int parts = parts_for(static_cast<double>(batch.indices.size()) * design_.curvature_cost(),
                              static_cast<double>(n * n) / 2);
  for (int p = 0; p < parts; ++p) {
    if (parts_[p].triangle.size() == 0) parts_[p].triangle.setZero(stride * stride);
    parts_[p].panel.resize(design_.wants_panel() ? kernels::panel_rows * stride : 0);
  }
  const Part& totals = sweep(listed(batch), 1, parts, [&](Part& part, const kernels::Selection& block) {
    weigh(part, block, batch.weights.data() + block.first);
    kernels::add_outer_products(design_.rows(), block, part.curvatures.data(), part.panel.data(),
                                part.triangle.data());
    if (intercept_) add_to_gradient(block, part.curvatures.data(), part);
  });

  for (int p = 0; p < parts; ++p) {
    for (Index j = 0; j < n; ++j) {  // Each triangle is left clear for the next call
      sum.row(j).segment(j, n - j) += parts_[p].triangle.segment(j * stride + j, n - j).transpose();
      parts_[p].triangle.segment(j * stride + j / 8 * 8, stride - j / 8 * 8).setZero();
    }
  }
  if (!intercept_) return;
  sum.col(n).head(n) += totals.sums.head(n);
  sum(n, n) += totals.slope_sum;
}

void LinearObjective::add_curvature(const Vector& x, const Batch& batch, Matrix& hessian) {
  require_arguments(x, batch);
  solver::require_size(hessian, dimension(), dimension(), "hessian");
  bind(x, std::ssize(batch.indices));
  add_weighted_products(batch, hessian,
                        [&](Part& part, const kernels::Selection& block, const double* weights) {
                          evaluate_listed(x, block, false, part);
                          for (Index k = 0; k < block.count; ++k) part.curvatures[k] *= weights[k];
                        });
  hessian.diagonal().head(design_.columns()).array() +=
      l2_ * sum_of(batch.weights.data(), std::ssize(batch.weights));
}

void LinearObjective::add_outer_products(const Batch& batch, Matrix& sum) {
  if (batch.indices.empty()) return;
  rows_ = &design_.quickest_rows(std::ssize(batch.indices));
  add_weighted_products(batch, sum, [&](Part& part, const kernels::Selection& block, const double* weights) {
    std::copy_n(weights, block.count, part.curvatures.data());
  });
}

void LinearObjective::add_curvature_to_root(const Vector& x, const Batch& batch, double damping,
                                            Matrix& root) {
  bind(x, std::ssize(batch.indices));
  Part& part = parts_[0];
  for (Index first = 0; first < std::ssize(batch.indices); first += kernels::block_rows) {
    const kernels::Selection block{first, std::min(kernels::block_rows, std::ssize(batch.indices) - first),
                                   batch.indices.data()};
    evaluate_listed(x, block, false, part);
    Matrix rows = Matrix::Zero(block.count, dimension());
    for (Index k = 0; k < block.count; ++k) {
      // A row far out on the logistic loss's straight part may move in proportion to its margin.
      const double room = loss_.link() == Link::logit ? std::max(1.0, std::abs(part.eta[k]) / 10) : 1;
      const double added = damping * (weights_.size() > 0 ? weights_[block.row(k)] : 1) / (room * room);
      const double factor = std::sqrt(batch.weights[first + k] * (part.curvatures[k] + added));
      design_.for_each_centred_entry(block.row(k),
                                     [&](Index j, double value) { rows(k, j) = factor * value; });
      if (intercept_) rows(k, design_.columns()) = factor;
    }
    solver::absorb_rows(root, std::move(rows), [](double /*work*/) { distributed::poll_own_cancellation(); });
  }
}

}  // namespace svrsqp::model
