#include "shapes.hpp"

#include <algorithm>
#include <cmath>
#include <set>

namespace svrsqp::testing {
namespace {

double row_times(const SparseRows& rows, Index row, const double* x) {
  const double* values = rows.values.data();
  const std::int32_t* indices = rows.indices.data();
  double sum = 0;
  for (Index k = rows.starts[row], end = rows.starts[row + 1]; k < end; ++k) sum += values[k] * x[indices[k]];
  return sum;
}

// On plain arrays, which are quick without optimisation.
class UsersLogistic final : public Objective {
 public:
  UsersLogistic(const Sample& sample, double l2, bool declare_scales)
      : rows_(sample.features), labels_(sample.labels), l2_(l2) {
    if (!declare_scales) return;
    scales_.setZero(rows_.columns);
    for (std::size_t k = 0; k < rows_.values.size(); ++k) {
      scales_[rows_.indices[k]] = std::max(scales_[rows_.indices[k]], std::abs(rows_.values[k]));
    }
    for (double& scale : scales_) scale = scale > 0 ? scale : 1;
  }

  Index dimension() const override { return rows_.columns; }
  Index terms() const override { return labels_.size(); }
  ObjectiveTraits traits() const override { return {.scales = scales_}; }

  double evaluate(const Vector& x, const Batch& batch, Vector& gradient) override {
    const double* in = x.data();
    const double* values = rows_.values.data();
    const std::int32_t* indices = rows_.indices.data();
    double* out = gradient.data();
    std::fill_n(out, rows_.columns, 0.0);
    double value = 0;
    double penalty = 0;
    for (std::size_t term = 0; term < batch.indices.size(); ++term) {
      const Index i = batch.indices[term];
      const double weight = batch.weights[term];
      const double margin = labels_[i] * row_times(rows_, i, in);
      const double slope = -weight * labels_[i] / (1 + std::exp(margin));
      value += weight * (std::max(-margin, 0.0) + std::log1p(std::exp(-std::abs(margin))));
      penalty += weight * l2_;
      for (Index k = rows_.starts[i], end = rows_.starts[i + 1]; k < end; ++k)
        out[indices[k]] += slope * values[k];
    }
    for (Index j = 0; j < rows_.columns; ++j) {
      value += penalty * in[j] * in[j] / 2;
      out[j] += penalty * in[j];
    }
    return value;
  }

 private:
  SparseRows rows_;
  Vector labels_;
  double l2_;
  Vector scales_;
};

}  // namespace

Sample::Sample(const Shape& kind)
    : shape(kind), features{.columns = kind.columns}, labels(3 * kind.distinct_rows) {
  RandomData random(1);
  const Vector truth = random.vector(shape.columns);
  for (Index row = 0; row < labels.size(); row += 3) {
    std::set<Index> columns{0, 1, 2};
    while (columns.size() < 10) columns.insert(random.integer(3, shape.columns - 1));
    Vector values = random.vector(10);
    values[2] = 1;
    for (int copy = 0; copy < 3; ++copy) {
      features.indices.insert(features.indices.end(), columns.begin(), columns.end());
      features.values.insert(features.values.end(), values.data(), values.data() + 10);
      features.starts.push_back(std::ssize(features.values));
    }
    labels[row] = std::copysign(1.0, row_times(features, row, truth.data()));
    labels[row + 1] = 1;
    labels[row + 2] = -1;
  }
}

std::shared_ptr<Objective> Sample::objective(double l2, bool declare_scales) const {
  if (!shape.built_in) return std::make_shared<UsersLogistic>(*this, l2, declare_scales);
  return make_problem({features, labels}, {.l2 = l2, .intercept = false, .positive = "1"}).objective;
}

Problem Sample::problem(std::vector<std::shared_ptr<Constraints>> constraints) const {
  return {.objective = objective(1e-2), .constraints = std::move(constraints)};
}

void Sample::change(const std::function<double(Index, Index, double)>& entry) {
  for (Index row = 0; row < labels.size(); ++row) {
    for (Index k = features.starts[row]; k < features.starts[row + 1]; ++k) {
      features.values[k] = entry(row, features.indices[k], features.values[k]);
    }
  }
}

Vector Sample::predictions(const Vector& x) const {
  Vector chances(labels.size());
  for (Index i = 0; i < chances.size(); ++i)
    chances[i] = 1 / (1 + std::exp(-row_times(features, i, x.data())));
  return chances;
}

std::shared_ptr<Constraints> sum_is(double total, Index n) {
  return linear_equalities(Matrix::Ones(1, n), Vector::Constant(1, total));
}

std::shared_ptr<Constraints> squared_norm_is(double target) {
  return equalities(
      1, [=](const Vector& x, Vector& values) { values[0] = x.squaredNorm() - target; },
      [](const Vector& x, Matrix& jacobian) { jacobian.row(0) = 2 * x.transpose(); });
}

std::shared_ptr<Constraints> as_lambdas(const std::shared_ptr<Constraints>& block) {
  const auto values = [=](const Vector& x, Vector& residuals) {
    Vector lower = Vector::Zero(block->count());
    Vector upper = lower;
    block->limits(lower, upper);
    block->evaluate(x, residuals);
    residuals -= lower;
  };
  return equalities(block->count(), values,
                    [=](const Vector& x, Matrix& jacobian) { block->jacobian(x, jacobian); });
}

INSTANTIATE_TEST_SUITE_P(Automatic, EveryShape,
                         ::testing::Values(moderate_model, wide_model, small_user, large_user),
                         ::testing::PrintToStringParamName());

}  // namespace svrsqp::testing
