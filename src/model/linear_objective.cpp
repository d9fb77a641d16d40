#include "model/linear_objective.hpp"

#include <fmt/format.h>

#include <cmath>
#include <stdexcept>

namespace svrsqp::model {

LinearObjective::LinearObjective(Dataset data, Vector targets, Vector weights, LossFunction loss, double l2,
                                 bool intercept, std::shared_ptr<const ColumnProfile> centring)
    : design_(std::move(data), std::move(centring)),
      own_targets_(std::move(targets)),
      targets_(this->targets().data()),
      weights_(std::move(weights)),
      offsets_(offsets().size() > 0 ? offsets().data() : nullptr),
      loss_(loss),
      l2_(l2),
      intercept_(intercept),
      is_narrow_(16.0 * static_cast<double>(design_.columns()) < rows_per_level * design_.gradient_cost()),
      parts_(1),
      snapshot_slopes_(terms()) {}

void LinearObjective::prepare(int threads) { parts_.resize(std::max(threads, 1)); }

// Each part has to clear and add up its own sums, which is `overhead` more work.
int LinearObjective::parts_for(double work, double overhead) const {
  const double affordable = std::clamp(work / (1 + overhead), 1.0, static_cast<double>(parts_.size()));
  return kernels::useful_threads(static_cast<int>(affordable), work);
}

int LinearObjective::parts_for_rows(Index count) const {
  return parts_for(static_cast<double>(count) * design_.gradient_cost(),
                   static_cast<double>(design_.quickest_rows(count).columns));
}

void LinearObjective::bind(const Vector& x, Index count) {
  rows_ = &design_.quickest_rows(count);
  operand_ = x.data();
  if (!is_spelt()) return;
  spread_.resize(rows_->columns);
  spread_.head(design_.columns()) = x.head(design_.columns());
  design_.spread(spread_.data(), 1);
  operand_ = spread_.data();
}

void LinearObjective::start(Part& part, Index width) const {
  part.sums.head(width).setZero();
  part.value = part.slope_sum = part.curvature_sum = 0;
}

void LinearObjective::settle(Part& part, Index width, const kernels::Selection& block) const {
  if (!two_levels_) return;
  part.recent_rows += block.count;
  if (part.recent_rows < rows_per_level && block.upcoming > 0) return;
  part.sums.head(width) += part.recent.head(width);
  part.recent.head(width).setZero();
  part.recent_rows = 0;
}

void LinearObjective::add_intercept(const Vector& x, Index count, Block& eta) const {
  if (intercept_) Eigen::Map<Eigen::ArrayXd>(eta.data(), count) += x[design_.columns()];
}

void LinearObjective::add_to_gradient(const kernels::Selection& block, const double* slopes,
                                      Part& part) const {
  kernels::accumulate(*rows_, block, slopes, sums_of(part));
  if (intercept_) part.slope_sum += sum_of(slopes, block.count);
}

void LinearObjective::evaluate_listed(const Vector& x, const kernels::Selection& block, bool losses,
                                      Part& part) const {
  for (Index k = 0; k < block.count; ++k) part.targets[k] = targets_[block.row(k)];
  const bool weighted = weights_.size() > 0;
  for (Index k = 0; weighted && k < block.count; ++k) part.weights[k] = weights_[block.row(k)];
  kernels::multiply(*rows_, block, operand_, part.eta.data());
  add_intercept(x, block.count, part.eta);
  for (Index k = 0; offsets_ != nullptr && k < block.count; ++k) part.eta[k] += offsets_[block.row(k)];
  loss_.kernel()({block.count, part.eta.data(), part.targets.data(), part.slopes.data(),
                  part.curvatures.data(), losses ? part.extra.data() : nullptr},
                 weighted ? part.weights.data() : nullptr);
}

const double* LinearObjective::evaluate_products(const Vector& x, const kernels::Selection& block,
                                                 Part& part) {
  add_intercept(x, block.count, part.eta);
  if (offsets_ != nullptr) {
    Vector::Map(part.eta.data(), block.count) += Vector::Map(offsets_ + block.first, block.count);
  }
  double* slopes = snapshot_slopes_.data() + block.first;
  part.value +=
      loss_.kernel()({block.count, part.eta.data(), targets_ + block.first, slopes, part.curvatures.data()},
                     weights_.size() > 0 ? weights_.data() + block.first : nullptr);
  return slopes;
}

double LinearObjective::penalty(const Vector& x) const {
  return l2_ == 0 ? 0 : l2_ / 2 * x.head(design_.columns()).squaredNorm();
}

void LinearObjective::write_gradient(const Part& totals, double factor, double penalty_weight,
                                     const Vector& x, Vector& gradient) const {
  const Index n = design_.columns();
  gradient.resize(dimension());
  gradient.head(n) = factor * totals.sums.head(n) + penalty_weight * l2_ * x.head(n);
  if (intercept_) gradient[n] = factor * totals.slope_sum;
}

double LinearObjective::evaluate(const Vector& x, const Batch& batch, Vector& gradient) {
  require_arguments(x, batch);
  const Part& totals = sweep(x, listed(batch), [&](Part& part, const kernels::Selection& block) {
    evaluate_listed(x, block, true, part);
    for (Index k = 0; k < block.count; ++k) {
      part.value += batch.weights[block.first + k] * part.extra[k];
      part.slopes[k] *= batch.weights[block.first + k];
    }
    add_to_gradient(block, part.slopes.data(), part);
  });
  const double weight = sum_of(batch.weights.data(), std::ssize(batch.weights));
  write_gradient(totals, 1, weight, x, gradient);
  return totals.value + weight * penalty(x);
}

double LinearObjective::snapshot(const Vector& x, Vector& gradient) {
  require_arguments(x);
  bind(x, terms());
  const Part& totals =
      sweep_snapshot(1, parts_for_rows(terms()), [&](Part& part, const kernels::Selection& block) {
        kernels::multiply(*rows_, block, operand_, part.eta.data());
        add_to_gradient(block, evaluate_products(x, block, part), part);
      });
  const double mean = 1.0 / static_cast<double>(terms());
  write_gradient(totals, mean, 1, x, gradient);
  return mean * totals.value + penalty(x);
}

// ∇f_i(x) − ∇f_i(x₀) = (slope_i(x) − slope_i(x₀)) a_i + l2 (coef − coef₀), so each row is evaluated once.
void LinearObjective::gradient_difference(const Vector& x, const Vector& anchor, const Batch& batch,
                                          Vector& difference) {
  require_arguments(x, batch);
  require_arguments(anchor);
  const Part& totals = sweep(x, listed(batch), [&](Part& part, const kernels::Selection& block) {
    for (Index k = 0; k < block.count; ++k) part.extra[k] = snapshot_slopes_[block.row(k)];
    evaluate_listed(x, block, false, part);
    for (Index k = 0; k < block.count; ++k) {
      part.slopes[k] = batch.weights[block.first + k] * (part.slopes[k] - part.extra[k]);
    }
    add_to_gradient(block, part.slopes.data(), part);
  });
  const Index n = design_.columns();
  const double weight = sum_of(batch.weights.data(), std::ssize(batch.weights));
  difference.resize(dimension());
  difference.head(n) = totals.sums.head(n) + weight * l2_ * (x.head(n) - anchor.head(n));
  if (intercept_) difference[n] = totals.slope_sum;
}

// A regression's slope is a difference, of a mean and a target that may both be far larger. The mean is as
// uncertain as the terms of η make it. That error is a few ε, where a long sum's is up to a hundred.
double LinearObjective::slope_magnitude(const Vector& x, Index row, double slope, double curvature) const {
  constexpr double share_of_terms = 1.0 / 16;
  if (loss_.link() == Link::logit) return std::abs(slope);
  double size = 0;
  if (intercept_) size += std::abs(x[design_.columns()]);
  if (offsets_ != nullptr) size += std::abs(offsets_[row]);
  design_.for_each_centred_entry(row, [&](Index j, double value) { size += std::abs(value * x[j]); });
  return std::abs(slope) + curvature * (share_of_terms * size + (loss_.link() == Link::log ? 1 : 0));
}

void LinearObjective::gradient_magnitudes(const Vector& x, Vector& magnitudes) {
  require_arguments(x);
  const Part& totals = sweep(x, design_.all(), [&](Part& part, const kernels::Selection& block) {
    evaluate_listed(x, block, false, part);
    double* sums = sums_of(part);
    for (Index k = 0; k < block.count; ++k) {
      const double slope = slope_magnitude(x, block.row(k), part.slopes[k], part.curvatures[k]);
      design_.for_each_centred_entry(block.row(k),
                                     [&](Index j, double value) { sums[j] += slope * std::abs(value); });
      part.slope_sum += slope;
    }
  });
  write_gradient(totals, 1.0 / static_cast<double>(terms()), 1, x.cwiseAbs(), magnitudes);
}

// `make_problem` hands this objective to users, and the kernels trust what they are given.
void LinearObjective::require_arguments(const Vector& x, const Batch& batch) const {
  if (x.size() != dimension()) {
    throw std::invalid_argument(fmt::format("x has {} entries; it must have {}", x.size(), dimension()));
  }
  if (batch.weights.size() != batch.indices.size()) {
    throw std::invalid_argument(
        fmt::format("the batch has {} weights; it must have one for each of its {} indices",
                    batch.weights.size(), batch.indices.size()));
  }
  for (const Index i : batch.indices) {
    if (i >= 0 && i < terms()) continue;
    throw std::invalid_argument(
        fmt::format("the batch has index {}; it must be from 0 to {}", i, terms() - 1));
  }
}

}  // namespace svrsqp::model
