#include <gtest/gtest.h>

#include <numbers>
#include <tuple>
#include <utility>

#include "expression/compiled.hpp"

namespace svrsqp::expression {
namespace {

TEST(Linearity, IsFoundAfterFoldingConstants) {
  const std::pair<std::string, std::vector<double>> cases[] = {{"2*(x1 + x2)/4", {0.5, 0.5, 0}},
                                                               {"sum(3*coef)", {3, 3, 3}},
                                                               {"x1^1", {1, 0, 0}},
                                                               {"x1 * x2^0 * sqrt(4)", {2, 0, 0}},
                                                               {"sum(x1 - coef) + x3", {2, -1, 0}},
                                                               {"sum(coef + sum(coef))", {4, 4, 4}}};
  for (const auto& [text, row] : cases) {
    const Compiled c(text + " = 1");
    EXPECT_TRUE(c->is_linear()) << text;
    EXPECT_EQ(c->lipschitz(), 0) << text;
    EXPECT_EQ(c.jacobian(point({7, 8, 9})), point(row).transpose()) << text;
    EXPECT_EQ(c.values(Vector::Zero(3)), point({-1})) << text;
  }
}

TEST(Linearity, IsNotClaimedForCurvedRows) {
  for (const char* text : {"x1 * x2 = 1", "1 / x1 = 1", "2^x1 = 1", "x1 = x2 = x3^2", "exp(coef) = 1"}) {
    EXPECT_FALSE(Compiled(text)->is_linear()) << text;
  }
}

TEST(SingleVariables, AreFoundWhereverTheyStand) {
  const Scope scope(blank_data(ColumnNames::numbered(3)), true);
  const std::pair<const char*, SingleVariables> cases[] = {{"2*x1 >= 1", {0, 2, 0.5}},
                                                           {"3 <= 10*x2", {1, -10, 0.3}},
                                                           {"x3 + x1 <= x1 - x3", {2, 2, 0}},
                                                           {"1 - coef >= 0", {0, -1, 1}},
                                                           {"intercept = -2", {3, 1, -2}}};
  for (const auto& [text, expected] : cases) {
    const SingleVariables found = links_of(text, scope).at(0).single_variables.value_or(SingleVariables{});
    EXPECT_EQ(std::tie(found.first, found.weight, found.root),
              std::tie(expected.first, expected.weight, expected.root))
        << text;
  }
  for (const char* text : {"x1 <= x2", "sum(coef) >= 0", "coef >= x1", "x1^2 <= 1", "1e-300 * x1 >= 1e300"}) {
    EXPECT_FALSE(links_of(text, scope).at(0).single_variables) << text;
  }
}

TEST(Lipschitz, IsTheSumOfTheHessiansNorms) {
  const std::pair<const char*, double> cases[] = {{"sum(coef^2) = 4", 2},
                                                  {"x1^2 - 5*x2^2 + x3 = 1", 10},
                                                  {"x1 * x2 = 1", 1},
                                                  {"x1 * x2 + 3*x3^2 = 1", 6},
                                                  {"x1^2 + x1*x2 = 1", 1 + std::numbers::sqrt2},
                                                  {"sum(coef)^2 = 1", 6},
                                                  {"sum((coef - sum(coef)/3)^2) = 1", 2},
                                                  {"coef^2 = 1", 6},
                                                  {"x1 * coef = 1", 4},
                                                  {"x1 = x2 = x3^2 = 1", 4}};
  for (const auto& [text, gamma] : cases)
    EXPECT_NEAR(Compiled(text)->lipschitz().value_or(-1), gamma, 1e-12) << text;
}

TEST(Lipschitz, IsUnknownUnlessTheHessianIsConstantAndCheap) {
  EXPECT_FALSE(Compiled("x1^3 = 1")->lipschitz());
  EXPECT_FALSE(Compiled("x1^2 = exp(x2)")->lipschitz());
  const ColumnNames wide = ColumnNames::numbered(100'000);
  EXPECT_FALSE(Compiled("sum(coef)^2 = 1", wide)->lipschitz());
  EXPECT_FALSE(Compiled("x1 * sum(coef) = 1", wide)->lipschitz());
  EXPECT_FALSE(Compiled("coef = sum(coef^2)", wide)->lipschitz());
  EXPECT_NEAR(Compiled("sum(coef^2) + x1*x2 = 1", wide)->lipschitz().value_or(-1), 3, 1e-12);
}

}  // namespace
}  // namespace svrsqp::expression
