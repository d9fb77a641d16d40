#include <algorithm>
#include <cmath>

#include "kernels/triangular.hpp"
#include "model/linear_objective.hpp"
#include "solver/evaluation.hpp"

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

// The intercept's column is a plain sum of the weighted rows.
template <class Weigh>
void LinearObjective::add_weighted_products(const Batch& batch, Matrix& sum, const Weigh& weigh) {
  const Index n = design_.columns();
  const Index stride = kernels::padded(n);
  const int parts = parts_for(static_cast<double>(batch.indices.size()) * design_.curvature_cost(),
                              static_cast<double>(n * n) / 2);
  for (int p = 0; p < parts; ++p) {
    if (parts_[p].triangle.size() == 0) parts_[p].triangle.setZero(stride * stride);
    parts_[p].panel.resize(design_.wants_panel() ? kernels::panel_rows * stride : 0);
  }
  const Part& totals = sweep(listed(batch), 1, parts, [&](Part& part, const kernels::Selection& block) {
    weigh(part, block);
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
  add_weighted_products(batch, hessian, [&](Part& part, const kernels::Selection& block) {
    evaluate_listed(x, block, false, part);
    for (Index k = 0; k < block.count; ++k) part.curvatures[k] *= batch.weights[block.first + k];
  });
  hessian.diagonal().head(design_.columns()).array() +=
      l2_ * sum_of(batch.weights.data(), std::ssize(batch.weights));
}

void LinearObjective::add_outer_products(const Batch& batch, Matrix& sum) {
  if (batch.indices.empty()) return;
  rows_ = &design_.quickest_rows(std::ssize(batch.indices));
  add_weighted_products(batch, sum, [&](Part& part, const kernels::Selection& block) {
    std::copy_n(batch.weights.data() + block.first, block.count, part.curvatures.data());
  });
}

}  // namespace svrsqp::model
