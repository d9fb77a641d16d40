#include <svrsqp/error.hpp>
#include <svrsqp/fit.hpp>

#include "support/errors.hpp"
#include "support/kkt.hpp"
#include "support/problems.hpp"

namespace svrsqp::testing {
namespace {

Dataset named_data() {
  RandomData random(4);
  const Matrix features = random.matrix(200, 4);
  return {features, random.labels(features), ColumnNames({"age", "dose", "height", "weight"})};
}

TEST(Fit, ReportsTheSolutionInTheModelsTerms) {
  const Dataset data = named_data();
  const ModelSpec model{.l2 = 0.01,
                        .constraints = {"sum(coef^2) = 1", "intercept = 0.25"},
                        .equalities = {Matrix{{1, 1, 0, 0}}, Vector::Constant(1, 0.5), "sums.csv"}};
  const Fit fitted = fit(data, model, {.method = Method::svr_sqp_a, .epochs = 5000});
  ASSERT_EQ(fitted.result.status, Status::converged) << fitted.result.message;
  const KktResidual kkt = kkt_residual(make_problem(data, model), fitted.result.x);
  EXPECT_LE(kkt.feasibility, 1e-8);
  EXPECT_LE(kkt.stationarity, 1e-8);
  EXPECT_NEAR(fitted.result.objective, kkt.objective, 1e-13);

  EXPECT_EQ(fitted.names[1], "dose");
  EXPECT_EQ(distance(fitted.coefficients, fitted.result.x.head(4)), 0);
  EXPECT_NEAR(fitted.coefficients.norm(), 1, 1e-8);
  EXPECT_NEAR(fitted.coefficients[0] + fitted.coefficients[1], 0.5, 1e-8);
  EXPECT_NEAR(fitted.intercept.value_or(undefined), 0.25, 1e-8);

  ASSERT_EQ(fitted.constraints.size(), 3U);
  EXPECT_EQ(fitted.constraints[0].source, "sum(coef^2) = 1");
  EXPECT_EQ(fitted.constraints[2].source, "sums.csv");
  EXPECT_EQ(fitted.constraints[2].row, "sums.csv row 1");
  for (Index i = 0; i < 3; ++i) {
    EXPECT_NEAR(fitted.constraints[i].value, 0, 1e-8);
    EXPECT_NEAR(fitted.constraints[i].multiplier, kkt.multipliers[i], 1e-12);
  }
}

TEST(Fit, TheInterceptIsNotPenalisedAndFollowsThePositiveLabel) {
  const Dataset data(Matrix::Zero(4, 1), Vector{{0, 1, 1, 1}});
  const Options options{.method = Method::svr_sqp_a, .epochs = 1000};
  EXPECT_NEAR(fit(data, {.l2 = 1}, options).intercept.value_or(undefined), std::log(3.0), 1e-6);
  EXPECT_NEAR(fit(data, {.l2 = 1, .positive = "0"}, options).intercept.value_or(undefined), -std::log(3.0),
              1e-6);
}

TEST(Fit, StartsWhereItIsToldAndReportsLeftSideMinusRight) {
  const Options no_steps{.method = Method::svr_sqp_a, .epochs = 0};
  ModelSpec model{.constraints = {"age + dose = 1", "height^2 = weight"}, .start = Vector{{1, 2, 3, 4}}};
  const Fit fitted = fit(named_data(), model, no_steps);
  EXPECT_EQ(distance(fitted.coefficients, model.start), 0);
  EXPECT_EQ(fitted.intercept, 0);
  EXPECT_DOUBLE_EQ(fitted.constraints.at(0).value, 2);
  EXPECT_DOUBLE_EQ(fitted.constraints.at(1).value, 5);

  model.intercept = false;
  EXPECT_FALSE(fit(named_data(), model, no_steps).intercept.has_value());
  EXPECT_EQ(fit(named_data(), {.start = Vector{{1, 2, 3, 4, 5}}}, no_steps).intercept, 5);
}

TEST(Fit, GathersTheWarningsOfTheModelAndTheSolver) {
  const Fit fitted = fit({Matrix::Ones(2, 1), Vector::Ones(2)}, {}, {.method = Method::svr_sqp_a});
  EXPECT_THAT(fitted.result.warnings, ::testing::ElementsAre(StartsWith("every row has the label 1"),
                                                             StartsWith("the batch size 16")));
}

TEST(Fit, RefusesAModelThatDoesNotSuitTheData) {
  const auto refusal_of = [](const ModelSpec& model) {
    return refusal([&] { fit(named_data(), model, {.method = Method::svr_sqp_a}); });
  };
  EXPECT_THAT(refusal_of({.l2 = -1}), StartsWith("l2 is -1"));
  EXPECT_THAT(refusal_of({.l2 = undefined}), StartsWith("l2 is nan"));
  EXPECT_THAT(refusal_of({.start = Vector::Zero(3)}), StartsWith("start has 3 numbers"));
  EXPECT_THAT(refusal_of({.intercept = false, .start = Vector::Zero(5)}), StartsWith("start has 5 numbers"));
  EXPECT_THAT(refusal_of({.equalities = {Matrix::Ones(1, 5), Vector::Ones(1)}}),
              StartsWith("equalities.a is 1 x 5"));
  EXPECT_THAT(refusal_of({.equalities = {Matrix::Ones(1, 4), Vector::Constant(1, undefined)}}),
              HasSubstr("NaN"));
  EXPECT_THAT(refusal<InputError>([] { make_problem(named_data(), {.constraints = {"agee = 0"}}); }),
              HasSubstr("agee"));
}

}  // namespace
}  // namespace svrsqp::testing
