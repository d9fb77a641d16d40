#include <cmath>
#include <numbers>
#include <svrsqp/error.hpp>
#include <svrsqp/fit.hpp>
#include <svrsqp/predict.hpp>
#include <svrsqp/table.hpp>

#include "support/errors.hpp"
#include "support/kkt.hpp"

namespace svrsqp::testing {
namespace {

TEST(Predict, GivesEachLossItsMeanAndDeviance) {
  const double mu = std::exp(0.5);
  const double p = 1 / (1 + std::exp(-0.5));
  const struct {
    Loss loss;
    double target, mean, deviance;
  } cases[] = {
      {Loss::logistic, 3, p, -2 * std::log(p)},
      {Loss::logistic, 0, p, -2 * std::log(1 - p)},
      {Loss::squared, 3, 0.5, 2.5 * 2.5},
      {Loss::huber, 3, 0.5, 1.345 * (5 - 1.345)},
      {Loss::poisson, 3, mu, 2 * (3 * std::log(3 / mu) - 3 + mu)},
      {Loss::poisson, 0, mu, 2 * mu},
      {Loss::gamma, 3, mu, 2 * (std::log(mu / 3) + 3 / mu - 1)},
      {Loss::tweedie, 3, mu, 4 * std::pow(std::numbers::sqrt3 - std::sqrt(mu), 2) / std::sqrt(mu)},
  };
  for (const auto& [loss, target, mean, deviance] : cases) {
    const Model model{.loss = loss,
                      .names = ColumnNames::numbered(1),
                      .coefficients = Vector{{2}},
                      .intercept = -1,
                      .positive = "3",
                      .classes = {"0", "3"}};
    const Dataset data(Matrix{{0.5}, {9}}, Vector{{target, 3}}, {},
                       {.weights = Vector{{5, 0}}, .offsets = Vector{{0.5, 0}}});
    const Predictions predicted = predict(model, data);
    EXPECT_NEAR(predicted.values[0], mean, 1e-15) << to_string(loss);
    EXPECT_NEAR(predicted.deviance.value_or(undefined), deviance, 1e-14) << to_string(loss);
    EXPECT_EQ(predicted.accuracy.has_value(), loss == Loss::logistic);
  }
}

TEST(Predict, MatchesAMatrixsColumnsByName) {
  Model model{.loss = Loss::squared, .names = ColumnNames({"a", "b"}), .coefficients = Vector{{1, 10}}};
  const Predictions predicted =
      predict(model, Dataset(Matrix{{1, 2, 3}}, Vector{{0}}, ColumnNames({"b", "c", "a"})));
  EXPECT_EQ(predicted.values[0], 13);
  EXPECT_THAT(predicted.warnings.at(0), HasSubstr("such as 'c'"));
  EXPECT_EQ(predict(model, {{"b", {1}}, {"a", {3}}}).values[0], 13);

  const Dataset narrow(Matrix{{4}}, Vector{{0}});
  EXPECT_THAT(refusal<InputError>([&] { predict(model, narrow); }), HasSubstr("no column 'a'"));
  model.names = ColumnNames::numbered(2);
  EXPECT_EQ(predict(model, narrow).values[0], 4);
  model.coefficients = Vector{{1}};
  EXPECT_THAT(refusal([&] { predict(model, narrow); }), HasSubstr("1 coefficients and 2 names"));
}

TEST(Predict, MatchesATablesLevelsByName) {
  const ColumnRoles roles{.target = "y", .drop_first = true, .exposure = "t"};
  const Fit fitted = fit(
      make_dataset(
          {{"y", {2, 6, 8}}, {"t", {1, 2, 2}}, {.name = "g", .codes = {0, 1, 2}, .levels = {"a", "b", "c"}}},
          roles),
      {.loss = Loss::poisson});
  const Dataset later = make_dataset(
      {{.name = "g", .codes = {0, 1, 2}, .levels = {"c", "b", "z"}}, {"t", {1, 1, 5}}, {"y", {4, -3, 1}}},
      roles);
  const Predictions predicted = predict(fitted, later);
  EXPECT_LE(distance(predicted.values, Vector{{4, 3, 10}}), 1e-6);
  EXPECT_EQ(predicted.warnings.at(0),
            "column 'g': 1 row has a level unseen in training, which counts as 0: 'z' (1)");
  EXPECT_THAT(predicted.warnings.at(1), StartsWith("1 row has a target that the poisson loss does not take"));
  EXPECT_FALSE(predicted.deviance.has_value());
}

TEST(StartFrom, TakesCoefficientsByName) {
  const Model model{.names = ColumnNames({"a", "b"}), .coefficients = Vector{{1, 2}}, .intercept = 3};
  EXPECT_EQ(distance(start_from(model, ColumnNames({"c", "b"})), Vector{{0, 2, 3}}), 0);
  EXPECT_EQ(distance(start_from(model, ColumnNames({"b", "a"}), false), Vector{{2, 1}}), 0);
  EXPECT_THAT(refusal([&] { start_from(model, ColumnNames({"c"})); }), HasSubstr("shares no coefficient"));
}

}  // namespace
}  // namespace svrsqp::testing
