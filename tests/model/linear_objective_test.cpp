#include "model/linear_objective.hpp"

#include <fmt/format.h>

#include <numeric>

#include "data/storage.hpp"
#include "support/errors.hpp"
#include "support/kkt.hpp"
#include "support/problems.hpp"

namespace svrsqp::testing {
namespace {

using Layout = Dataset::Storage::Layout;

const model::LossFunction logistic(Model{});

/// A batch's value and derivatives by the plain formulas.
struct PlainSums {
  double value = 0;
  Vector gradient;
  Vector magnitudes;
  Matrix hessian;
  std::vector<double> curvatures;  // Of the loss, for each row of the batch
};

// The parameters are the layout, whether there is an intercept, l2 and the threads. With l2 come weights and
// offsets.
using Variant = std::tuple<Layout, bool, double, int>;

class LinearModel : public ::testing::TestWithParam<Variant> {
 protected:
  // Enough rows for three threads and for two levels of sums, in no whole number of blocks or vectors.
  static constexpr Index height = 2477;
  static constexpr Index width = 11;
  static constexpr Index empty_column = 4;

  LinearModel() {
    for (Index i = 0; i < height; ++i) {
      for (Index j = 0; j < width; ++j) {
        double& entry = features(i, j);
        if (j == empty_column || (layout != Layout::dense && entry < (i < height / 4 ? -1 : 0.5))) entry = 0;
        if (layout == Layout::pattern && entry != 0) entry = -0.75;
      }
    }
    DatasetExtras extras;
    if (l2 > 0) {
      extras = {.weights = random.vector(height).cwiseMax(0.0), .offsets = random.vector(height)};
      row_weights = extras.weights / extras.weights.mean();
      offsets = extras.offsets;
    }
    const Dataset data = layout == Layout::dense ? Dataset(features, labels, {}, extras)
                                                 : Dataset(sparse_rows(features), labels, {}, extras);
    EXPECT_EQ(data.storage().layout, layout);
    objective = std::make_unique<model::LinearObjective>(data, labels, l2 > 0 ? row_weights : Vector(),
                                                         logistic, l2, intercept);
    objective->prepare(std::get<3>(GetParam()));
    std::iota(all_rows.begin(), all_rows.end(), 0);
  }

  double entry(Index i, Index j) const { return j < width ? features.data()[i * width + j] : 1; }

  PlainSums plain(const Vector& at, const Batch& batch) const {
    PlainSums sums{0, Vector::Zero(n), Vector::Zero(n), Matrix::Zero(n, n), {}};
    const double* point = at.data();
    double* hessian = sums.hessian.data();
    for (std::size_t k = 0; k < batch.indices.size(); ++k) {
      const Index i = batch.indices[k];
      const double weight = batch.weights[k];
      double a[width + 1];
      double margin = offsets[i];
      for (Index j = 0; j < n; ++j) a[j] = entry(i, j);
      for (Index j = 0; j < n; ++j) margin += a[j] * point[j];
      margin *= labels[i];
      const double wrong = 1 / (1 + std::exp(margin));
      const double slope = -row_weights[i] * labels[i] * wrong;
      const double curvature = row_weights[i] * wrong * (1 - wrong);
      sums.curvatures.push_back(curvature);
      sums.value += weight * row_weights[i] * std::log1p(std::exp(-margin));
      for (Index j = 0; j < n; ++j) {
        const double ridge = j < width ? l2 : 0;
        sums.value += weight * ridge * point[j] * point[j] / 2;
        sums.gradient[j] += weight * (slope * a[j] + ridge * point[j]);
        sums.magnitudes[j] += weight * (std::abs(slope * a[j]) + std::abs(ridge * point[j]));
        hessian[j * n + j] += weight * ridge;
        for (Index l = j; l < n; ++l) hessian[j * n + l] += weight * curvature * a[j] * a[l];
      }
    }
    return sums;
  }

  PlainSums plain(const Vector& at) const {
    return plain(at, {all_rows, std::vector<double>(height, 1.0 / height)});
  }

  /// Rows with repeats, and unequal weights. It is valid until the next call.
  Batch random_batch(Index size) {
    rows.resize(size);
    weights.resize(size);
    for (Index& row : rows) row = random.integer(0, height - 1);
    for (double& weight : weights)
      weight = static_cast<double>(random.integer(0, 9)) / 3 / static_cast<double>(size);
    return {rows, weights};
  }

  void expect_differences_from(const Vector& anchor) {
    for (const Index size : batch_sizes) {
      const Batch batch = random_batch(size);
      objective->gradient_difference(x, anchor, batch, output);
      EXPECT_LE(distance(output, plain(x, batch).gradient - plain(anchor, batch).gradient), rounding) << size;
    }
  }

  static constexpr double rounding = 1e-12;
  static constexpr Index batch_sizes[] = {1500, 0, 1, 19};
  const Layout layout = std::get<0>(GetParam());
  const bool intercept = std::get<1>(GetParam());
  const double l2 = std::get<2>(GetParam());
  const Index n = width + (intercept ? 1 : 0);
  RandomData random{1};
  Matrix features = random.matrix(height, width);
  Vector labels = random.labels(features);
  Vector row_weights = Vector::Ones(height);
  Vector offsets = Vector::Zero(height);
  Vector x = 0.5 * random.vector(n);
  Vector output = Vector::Constant(n, 7);
  std::vector<Index> all_rows = std::vector<Index>(height);
  std::vector<Index> rows;
  std::vector<double> weights;
  std::unique_ptr<Objective> objective;
};

std::string variant_label(const ::testing::TestParamInfo<Variant>& variant) {
  const auto [layout, intercept, l2, threads] = variant.param;
  constexpr const char* layouts[] = {"dense", "sparse", "pattern"};
  return fmt::format("{}{}{}_on_{}", layouts[static_cast<int>(layout)], intercept ? "_intercept" : "",
                     l2 > 0 ? "_l2_weighted" : "", threads);
}

INSTANTIATE_TEST_SUITE_P(Each, LinearModel,
                         ::testing::Combine(::testing::Values(Layout::dense, Layout::sparse, Layout::pattern),
                                            ::testing::Bool(), ::testing::Values(0.0, 0.3),
                                            ::testing::Values(1, 3)),
                         variant_label);

TEST_P(LinearModel, ValuesAndGradientsMatchTheFormulas) {
  ASSERT_EQ(objective->dimension(), n);
  ASSERT_EQ(objective->terms(), height);
  const Vector anchor = 0.5 * random.vector(n);
  const PlainSums whole = plain(anchor);
  EXPECT_NEAR(objective->snapshot(anchor, output), whole.value, rounding);
  EXPECT_LE(distance(output, whole.gradient), rounding);

  for (const Index size : batch_sizes) {
    const Batch batch = random_batch(size);
    const PlainSums expected = plain(x, batch);
    EXPECT_NEAR(objective->evaluate(x, batch, output), expected.value, rounding) << size;
    EXPECT_LE(distance(output, expected.gradient), rounding) << size;
  }
  objective->gradient_magnitudes(x, output);
  EXPECT_LE(distance(output, plain(x).magnitudes), rounding);

  expect_differences_from(anchor);  // Nothing since the snapshot may have touched its cache
}

TEST_P(LinearModel, ASurveyIsASnapshotWithTheDiagonalAndScores) {
  Survey survey;
  objective->survey(x, output, survey);
  ASSERT_EQ(survey.scores.size(), height);
  EXPECT_TRUE(survey.scores.allFinite() && survey.scores.minCoeff() >= 0);
  const Vector previous = survey.diagonal;
  EXPECT_LE(distance(previous, plain(x).hessian.diagonal()), rounding);
  double mean_score = intercept ? 1 : 0;  // With the exact diagonal, where the first survey has a sampled one
  for (Index j = 0; j < width; ++j) mean_score += j == empty_column ? 0 : 1 - l2 / previous[j];
  EXPECT_NEAR(survey.scores.mean(), mean_score, 0.2 * mean_score);

  const Vector anchor = 0.5 * random.vector(n);
  const PlainSums whole = plain(anchor);
  EXPECT_NEAR(objective->survey(anchor, output, survey), whole.value, rounding);
  EXPECT_LE(distance(output, whole.gradient), rounding);
  EXPECT_LE(distance(survey.diagonal, whole.hessian.diagonal()), rounding);
  Vector scores = Vector::Zero(height);
  for (Index i = 0; i < height; ++i) {
    for (Index j = 0; j < n; ++j) {
      if (j != empty_column) scores[i] += whole.curvatures[i] * entry(i, j) * entry(i, j) / previous[j];
    }
  }
  EXPECT_LE(distance(survey.scores, scores), rounding * scores.maxCoeff());
  expect_differences_from(anchor);
}

TEST_P(LinearModel, CurvatureIsAddedToTheUpperTriangle) {
  for (const Index size : batch_sizes) {
    const Batch batch = random_batch(size);
    Matrix hessian = random.matrix(n, n);
    const Matrix expected = hessian + plain(x, batch).hessian;
    objective->add_curvature(x, batch, hessian);
    for (Index j = 0; j < n; ++j) {
      EXPECT_LE(distance(hessian.row(j).tail(n - j), expected.row(j).tail(n - j)), rounding) << size;
    }
  }
  Vector scales = Vector::Ones(n);
  for (Index j = 0; j < width; ++j) scales[j] = j == empty_column ? 1 : features.col(j).cwiseAbs().maxCoeff();
  EXPECT_TRUE(objective->traits().has_curvature);
  EXPECT_EQ(distance(objective->traits().scales, scales), 0);
}

TEST(LinearObjective, WideSparseRowsAreSummedInOneLevel) {
  RandomData random(2);
  Matrix features = Matrix::Zero(40, 3000);
  for (Index k = 0; k < 120; ++k) features(k % 40, random.integer(0, 2999)) = static_cast<double>(k) / 100;
  const Vector labels = random.vector(40).cwiseSign();
  model::LinearObjective objective({sparse_rows(features), labels}, labels, {}, logistic, 0, false);
  Vector gradient(3000);
  Vector expected(3000);
  for (int pass = 0; pass < 2; ++pass) {
    const Vector x = random.vector(3000);
    EXPECT_NEAR(objective.snapshot(x, gradient), plain_logistic(features, labels)->snapshot(x, expected),
                1e-14);
    EXPECT_LE(distance(gradient, expected), 1e-14);
  }
}

TEST(LinearObjective, RefusesArgumentsThatTheKernelsWouldTrust) {
  const Dataset data = RandomData(3).classification(5, 2);
  model::LinearObjective objective(data, data.targets(), {}, logistic, 0, false);
  Vector gradient(2);
  const auto refusal_of = [&](Index size, const std::vector<Index>& rows) {
    return refusal([&] { objective.evaluate(Vector::Zero(size), {rows, std::vector{1.0}}, gradient); });
  };
  EXPECT_EQ(refusal_of(3, {0}), "x has 3 entries; it must have 2");
  EXPECT_THAT(refusal_of(2, {5}), StartsWith("the batch has index 5"));
  EXPECT_THAT(refusal_of(2, {-1}), StartsWith("the batch has index -1"));
  EXPECT_THAT(refusal_of(2, {0, 1}), StartsWith("the batch has 1 weights"));
}

}  // namespace
}  // namespace svrsqp::testing
