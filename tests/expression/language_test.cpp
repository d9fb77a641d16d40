#include <gtest/gtest.h>

#include <cmath>
#include <limits>
#include <utility>

#include "expression/compiled.hpp"

namespace svrsqp::expression {
namespace {

TEST(Language, ReadsAsOnPaper) {
  const std::pair<std::string, double> cases[] = {
      {"x1 + x2 * x3", 17},
      {"(x1 + x2) * x3", 25},
      {"x1 - x2 - x3", -6},
      {"x2 / x1 / x3", 0.3},
      {"x1 ^ x2 ^ 2", 512},
      {"x1 ** x2", 8},
      {"-x2^2", -9},
      {"(-x2)^3", -27},
      {"x1^-1", 0.5},
      {"x1^-x1^2 * x3", 5.0 / 16},
      {"x1 - -+x2", 5},
      {"1 - x1", -1},
      {"6 / x2 + 3^x1", 11},
      {"1e9 * x1 + .5 + 1. + 25E-2", 2e9 + 1.75},
      {"x1 + 2^3^2 - -2^2 + (-2)^3", 510},
      {"exp(x1) + log(x2) * sqrt(x3)", std::exp(2) + std::log(3) * std::sqrt(5)},
      {"sum(coef)", 10},
      {"mean(3 * coef) + mean(x1)", 12},
      {"sum(coef + 1)", 13},
      {"sum(x1 * coef^2)", 76},
      {"sum(coef + x1) + sum(x2)", 19},
      {"sum(coef^0) * x1 + sum(x1 + coef^0)", 15},
      {"sum((coef - sum(coef) / 5)^2)", 10},
      {"\tx1\n+ `x2`", 5}};
  for (const auto& [text, value] : cases) {
    EXPECT_DOUBLE_EQ(Compiled(text + " = 0").values(point({2, 3, 5}))[0], value) << text;
  }
}

TEST(Language, RowsAreLeftMinusRight) {
  const Vector x = point({2, 3, 5});
  EXPECT_EQ(Compiled("1 == x1").values(x), point({-1}));
  EXPECT_EQ(Compiled("x1 = x2 = x3").values(x), point({-1, -2}));
  EXPECT_EQ(Compiled("coef^2 = x1 = 1").values(x), point({2, 7, 23, 1}));
  EXPECT_EQ(Compiled("2 * coef = sum(coef)").values(x), point({-6, -4, 0}));
}

TEST(Language, SignsSetTheLimits) {
  constexpr double none = std::numeric_limits<double>::infinity();
  const Compiled c("x1 <= x2 = 4 >= x3^2 ≤x1≥ 0");
  Vector lower = Vector::Zero(5);
  Vector upper = Vector::Zero(5);
  c->limits(lower, upper);
  EXPECT_EQ(lower, point({-none, 0, 0, -none, 0}));
  EXPECT_EQ(upper, point({0, 0, none, 0, none}));
  EXPECT_EQ(c.values(point({2, 3, 5})), point({-1, -1, -21, 23, 2}));
}

TEST(Language, InterceptComesLastAndIsNotInCoef) {
  const Compiled c("sum(coef) = 2 * intercept", ColumnNames::numbered(2), true);
  EXPECT_EQ(c.values(point({1, 2, 10})), point({-17}));
  EXPECT_EQ(c.jacobian(point({1, 2, 10})), point({1, 1, -2}).transpose());
}

TEST(Language, BackticksAlwaysMeanTheColumn) {
  const ColumnNames names({"coef", "intercept", "a-b", "größe.cm", "exp", "a`b"});
  const Compiled c("`coef` + 2*`intercept` + 3*`a-b` + 4*größe.cm + 5*exp + 6*`a``b` + 7*intercept = 0",
                   names, true);
  EXPECT_EQ(c.jacobian(Vector::Zero(7)), point({1, 2, 3, 4, 5, 6, 7}).transpose());
}

TEST(Language, GivesNanOutsideTheDomain) {
  for (const std::string text : {"log(x1)", "sqrt(x1)", "x1^0.5", "x1^x2", "sum(log(coef))", "x3^log(x1)"}) {
    EXPECT_TRUE(std::isnan(Compiled(text + " = 0").values(point({-1, 2, 1}))[0])) << text;
  }
}

TEST(RowNames, AreTheTextOfEachScalarRow) {
  EXPECT_EQ(Compiled("  sum(coef^2)  = 1 \n")->name(0), "sum(coef^2)  = 1");

  const Compiled c("1 = coef * coef / sum(coef) = age = 2", ColumnNames({"age", "a b", "coef"}));
  ASSERT_EQ(c->count(), 7);
  EXPECT_EQ(c->name(0), "1 = age * age / sum(coef)");
  EXPECT_EQ(c->name(1), "1 = `a b` * `a b` / sum(coef)");
  EXPECT_EQ(c->name(5), "`coef` * `coef` / sum(coef) = age");
  EXPECT_EQ(c->name(6), "age = 2");
}

}  // namespace
}  // namespace svrsqp::expression
