#include <svrsqp/fit.hpp>

#include "support/errors.hpp"
#include "support/kkt.hpp"
#include "support/problems.hpp"

namespace svrsqp::testing {
namespace {

// Without an intercept, the objective is ‖coef − (1, −2, 3)‖² / 6.
Fit fit_distance(std::vector<ConstraintText> constraints) {
  const Dataset data(Matrix::Identity(3, 3), Vector{{1, -2, 3}});
  return fit(data, {.loss = Loss::squared, .intercept = false, .constraints = std::move(constraints)});
}

TEST(Bounds, AreExactAndTheTightestTakesTheMultiplier) {
  const Fit fitted = fit_distance({"coef >= 0", "x1 + x3 <= 9", "1 <= 2 * x2 <= 7", "3 * x3 = 1"});
  ASSERT_EQ(fitted.result.status, Status::converged) << fitted.result.message;
  EXPECT_EQ(fitted.coefficients[1], 0.5);
  EXPECT_EQ(fitted.coefficients[2], 1.0 / 3);
  const ConstraintRow expected[] = {{"coef >= 0", "x1 >= 0", 1, 0, false},
                                    {"coef >= 0", "x2 >= 0", 0.5, 0, false},
                                    {"coef >= 0", "x3 >= 0", 1.0 / 3, 0, false},
                                    {"x1 + x3 <= 9", "x1 + x3 <= 9", 4.0 / 3 - 9, 0, false},
                                    {"1 <= 2 * x2 <= 7", "1 <= 2 * x2", 0, 2.5 / 6, true},
                                    {"1 <= 2 * x2 <= 7", "2 * x2 <= 7", -6, 0, false},
                                    {"3 * x3 = 1", "3 * x3 = 1", 0, 8.0 / 27, true}};
  ASSERT_EQ(fitted.constraints.size(), std::size(expected));
  for (std::size_t i = 0; i < std::size(expected); ++i) {
    const ConstraintRow& row = fitted.constraints[i];
    EXPECT_EQ(row.source, expected[i].source);
    EXPECT_EQ(row.row, expected[i].row);
    EXPECT_NEAR(row.value, expected[i].value, 1e-7) << row.row;
    EXPECT_NEAR(row.multiplier, expected[i].multiplier, 1e-7) << row.row;
    EXPECT_EQ(row.active, expected[i].active) << row.row;
  }
}

TEST(Bounds, ThatCannotHoldAreNamed) {
  const std::pair<std::vector<ConstraintText>, std::vector<std::string>> cases[] = {
      {{"coef >= 1", "coef <= 0.5", "x2 <= 0"}, {"'x2 >= 1'", "'x2 <= 0'"}},
      {{"x1 = 1", "2 * x1 = 4"}, {"'x1 = 1'", "'2 * x1 = 4'"}},
      {{"x1 + x2 = 1", "x1 >= 2", "x2 >= 0"}, {"'x1 + x2 = 1'", "'x1 >= 2'", "'x2 >= 0'"}}};
  for (const auto& [constraints, names] : cases) {
    const Result result = fit_distance(constraints).result;
    EXPECT_EQ(result.status, Status::infeasible) << result.message;
    for (const std::string& name : names) EXPECT_THAT(result.message, HasSubstr(name));
  }
}

TEST(Bounds, ThatCrossByRoundingAloneHold) {
  const Fit fitted = fit_distance({"0.1 + 0.2 <= coef <= 0.3"});
  ASSERT_EQ(fitted.result.status, Status::converged) << fitted.result.message;
  EXPECT_LE(distance(fitted.coefficients, Vector::Constant(3, 0.3)), 1e-15);
  EXPECT_NEAR(fitted.constraints.at(3).multiplier - fitted.constraints.at(0).multiplier, 0.7 / 3, 1e-7);
}

TEST(Bounds, TheStartIsInsideThemWhereConstraintsAreDefined) {
  const Fit fitted =
      fit_distance({"1 <= x1 <= 1.001", "x2 <= -5", "x3 = 2", "log(x1 - 1) + log(-5 - x2) >= -7"});
  ASSERT_EQ(fitted.result.status, Status::converged) << fitted.result.message;
  EXPECT_EQ(fitted.coefficients[0], 1.001);
  EXPECT_NEAR(fitted.coefficients[1], -5 - 1000 * std::exp(-7), 1e-7);
}

TEST(Bounds, TakeNoRowsHoweverManyTheyAre) {
  constexpr Index n = 1'000'000;
  const Dataset data(SparseRows{.columns = n, .starts = {0, 0}}, Vector::Ones(1));
  const Problem problem = make_problem(data, {.constraints = {"0 <= coef <= 2", "intercept = 0"}});
  ASSERT_EQ(problem.constraints.size(), 1U);  // Any method may get this problem, so the equality is a row
  EXPECT_EQ(problem.constraints[0]->name(0), "intercept = 0");
  EXPECT_TRUE(problem.lower.head(n).isZero() && problem.upper.head(n).isConstant(2));
  EXPECT_TRUE(std::isinf(problem.lower[n]) && std::isinf(problem.upper[n]));
  EXPECT_EQ(problem.bound_name(n - 1, true), "x1000000 <= 2");
}

TEST(Bounds, ThePublishedMethodsPointToTheDefaultOne) {
  const Dataset data = RandomData(1).classification(20, 2);
  EXPECT_THAT(refusal([&] { fit(data, {.constraints = {"x1 >= 0"}}, {.method = Method::svr_sqp_a}); }),
              HasSubstr("auto"));
}

}  // namespace
}  // namespace svrsqp::testing
