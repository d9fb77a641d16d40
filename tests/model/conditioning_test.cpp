// Columns far from zero, collinear or light. The reference is the same model on well-behaved columns.

#include <gtest/gtest.h>

#include <algorithm>
#include <svrsqp/fit.hpp>

#include "support/problems.hpp"

namespace svrsqp::testing {
namespace {

/// x1 holds whole milliseconds: since the first row's time in `plain`, and since 1970 in `shifted`.
class Timestamps : public ::testing::Test {
 protected:
  Timestamps() {
    plain.col(0) = (1e3 * plain.col(0)).array().round();
    plain.col(2) = (plain.col(2).array() > 1).cast<double>();
    targets += 1e-3 * plain.col(0) - plain.col(1) + plain.col(2);
    shifted = plain;
    shifted.col(0).array() += origin;
  }

  static void expect_same_model(const Fit& found, const Fit& expected) {
    EXPECT_EQ(found.result.status, Status::converged) << found.result.message;
    EXPECT_NEAR(found.result.objective, expected.result.objective, 1e-9);
    EXPECT_NEAR(found.coefficients[0], expected.coefficients[0], 1e-9);
    EXPECT_LE(distance(found.coefficients, expected.coefficients), 1e-6);
    EXPECT_NEAR(found.intercept.value_or(0) + origin * found.coefficients[0], expected.intercept.value_or(1),
                1e-5);
  }

  static constexpr double origin = 1.7e12;
  RandomData random{3};
  Matrix plain = random.matrix(500, 3);
  Vector targets = random.vector(500);
  Matrix shifted;
};

TEST_F(Timestamps, KeepTheirSlopeInDenseAndSparseRowsUnderPenaltiesAndMeans) {
  for (const Loss loss : {Loss::squared, Loss::huber}) {
    const ModelSpec model{.loss = loss,
                          .l2 = 0.1,
                          .l1 = 0.01,
                          .constraints = {"mean(prediction where x3 == 1) = 0.5", "x2 >= -0.5"}};
    const Fit expected = fit(Dataset(plain, targets), model);
    expect_same_model(fit(Dataset(shifted, targets), model), expected);
    expect_same_model(fit(Dataset(sparse_rows(shifted), targets), model), expected);
  }
}

TEST_F(Timestamps, AConstraintMeansTheUsersIntercept) {
  const Fit expected =
      fit(Dataset(plain, targets), {.loss = Loss::squared, .constraints = {"intercept = 2"}});
  expect_same_model(
      fit(Dataset(shifted, targets), {.loss = Loss::squared, .constraints = {"intercept + 1.7e12 * x1 = 2"}}),
      expected);

  const Fit bounded =
      fit(Dataset(shifted, targets), {.loss = Loss::squared, .constraints = {"intercept >= -1e9"}});
  EXPECT_EQ(bounded.result.status, Status::converged);
  EXPECT_EQ(bounded.intercept, -1e9);
  EXPECT_NEAR(bounded.coefficients[0], 1e9 / origin, 1e-10);
}

TEST_F(Timestamps, TheStartAndTheCallbackAreInTheUsersVariables) {
  const Dataset data(shifted, targets);
  Vector last;
  const auto note = [&](const Iteration& /*row*/, const Vector& x) {
    last = x;
    return Action::proceed;
  };
  const Result cold = fit(data, {.loss = Loss::squared}, {.callback = note}).result;
  EXPECT_EQ(last, cold.x);
  const Result warm = fit(data, {.loss = Loss::squared, .start = cold.x}).result;
  EXPECT_NEAR(warm.history.front().objective, cold.objective, 1e-9);
}

TEST_F(Timestamps, KeepTheirStandardErrors) {
  const ModelSpec model{.loss = Loss::squared, .standard_errors = Covariance::model};
  const auto errors_of = [&](const Matrix& features) {
    return fit(Dataset(features, targets), model).standard_errors.value_or(StandardErrors{});
  };
  const StandardErrors expected = errors_of(plain);
  const StandardErrors found = errors_of(shifted);
  EXPECT_LE(distance(found.coefficients.cwiseQuotient(expected.coefficients), Vector::Ones(3)), 1e-8);
  EXPECT_NEAR(found.intercept / (origin * expected.coefficients[0]), 1, 1e-6);
}

TEST(Conditioning, PowersOfTheYearFitAsPowersOfTheCentredYear) {
  constexpr Index rows = 400;
  Matrix raw(rows, 4);
  Matrix centred(rows, 4);
  Vector targets = 0.1 * RandomData(4).vector(rows);
  for (Index i = 0; i < rows; ++i) {
    const auto year = static_cast<double>(1985 + i % 40);
    for (int j = 0; j < 4; ++j) {
      raw(i, j) = std::pow(year, j + 1);
      centred(i, j) = std::pow((year - 2005) / 20, j + 1);
    }
    targets[i] += centred(i, 3) - centred(i, 2);
  }
  const Result result = fit(Dataset(raw, targets), {.loss = Loss::squared}).result;
  EXPECT_EQ(result.status, Status::converged) << result.message;
  EXPECT_NEAR(result.objective, fit(Dataset(centred, targets), {.loss = Loss::squared}).result.objective,
              1e-7);
}

TEST(Conditioning, ALightLevelGetsItsCoefficient) {
  constexpr Index rows = 2000;
  constexpr Index light = 50;
  Matrix level = Matrix::Zero(rows, 1);
  level.topRows(light).setOnes();
  const Vector targets = RandomData(5).vector(rows) + 2 * level.col(0);
  for (const double weight : {1e-4, 1e-8, 1e-12}) {
    Vector weights = Vector::Ones(rows);
    weights.head(light).setConstant(weight);
    const Fit fitted = fit(Dataset(level, targets, {}, {.weights = weights}), {.loss = Loss::squared});
    EXPECT_EQ(fitted.result.status, Status::converged);
    EXPECT_NEAR(fitted.coefficients[0], targets.head(light).mean() - targets.tail(rows - light).mean(), 1e-4)
        << weight;
  }
}

TEST(Conditioning, ATinyHuberThresholdGivesEachLevelsMedian) {
  constexpr Index half = 301;
  Matrix level = Matrix::Zero(2 * half, 1);
  level.topRows(half).setOnes();
  const Vector targets = 1e7 * RandomData(6).vector(2 * half).array().exp();
  const auto median = [](Vector values) {
    std::ranges::sort(values);
    return values[values.size() / 2];
  };
  const Fit fitted = fit(Dataset(level, targets), {.loss = Loss::huber});
  EXPECT_EQ(fitted.result.status, Status::converged) << fitted.result.message;
  EXPECT_NEAR(fitted.intercept.value_or(0), median(targets.tail(half)), 1e-3);
  EXPECT_NEAR(fitted.coefficients[0], median(targets.head(half)) - median(targets.tail(half)), 1e-3);
}

TEST(Conditioning, ATinyHuberThresholdConvergesFromAStartFarOrNear) {
  RandomData random(6);
  const Dataset data(random.matrix(500, 10), 1e6 * random.vector(500));
  ModelSpec model{.loss = Loss::huber};
  const Result cold = fit(data, model).result;
  for (const double factor : {1.0, -3.0}) {
    model.start = factor * cold.x;
    const Result warm = fit(data, model, {.epochs = factor == 1 ? 3 : 200}).result;
    EXPECT_EQ(warm.status, Status::converged) << warm.message;
    EXPECT_NEAR(warm.objective / cold.objective, 1, 1e-10);
  }
}

// The first two columns are a start and an end time, or an indicator and its product with a time.
TEST(Conditioning, AWideFitSaysThatItCannotSeeBetweenCollinearColumns) {
  constexpr Index rows = 2600;
  constexpr Index levels = 1300;
  RandomData random(7);
  const Vector signal = random.vector(rows);
  const Eigen::ArrayXd starts = 1.7e12 + 1e11 * random.vector(rows).array();
  const Eigen::ArrayXd indicator = (random.vector(rows).array() > 0).cast<double>();
  Matrix features = Matrix::Zero(rows, 2 + levels);
  for (Index i = 0; i < rows; ++i) features(i, 2 + i % levels) = 1;
  const auto fit_with = [&](const Eigen::ArrayXd& first, const Eigen::ArrayXd& second) {
    features.col(0) = first;
    features.col(1) = second;
    return fit(Dataset(sparse_rows(features), signal), {.loss = Loss::squared}).result;
  };
  for (const Result& result : {fit_with(starts, starts + 10 * signal.array()),
                               fit_with(indicator, indicator * (1.7e12 + 10 * signal.array()))}) {
    EXPECT_EQ(result.status, Status::stalled);
    EXPECT_NE(result.message.find("is a combination of others"), std::string::npos) << result.message;
  }
  const Result mended = fit_with(starts, 10 * signal.array());
  EXPECT_EQ(mended.status, Status::converged);
  EXPECT_TRUE(mended.warnings.empty());
  EXPECT_NEAR(mended.x[1], 0.1, 1e-5);
}

}  // namespace
}  // namespace svrsqp::testing
