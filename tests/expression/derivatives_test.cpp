#include <fmt/format.h>
#include <gtest/gtest.h>
#include <rapidcheck/gtest.h>

#include <algorithm>

#include "expression/compiled.hpp"

namespace svrsqp::expression {
namespace {

template <typename T>
T pick(const std::vector<T>& choices) {
  return *rc::gen::elementOf(choices);
}

/// A random expression that is smooth everywhere.
std::string random_expression(int depth, const std::vector<std::string>& forms) {
  if (depth == 0) return pick<std::string>({"x1", "x2", "x3", "intercept", "coef", "coef", "0.7"});
  const std::string a = random_expression(depth - 1, forms);
  const std::string b = random_expression(*rc::gen::inRange(0, depth), forms);
  return fmt::format(fmt::runtime(pick(forms)), a, b);
}

Vector random_point(Index size) {
  Vector x(size);
  for (double& entry : x) entry = *rc::gen::resize(100, rc::gen::inRange(-100, 101)) / 100.0;
  return x;
}

/// The largest gap between the derivatives and central differences, relative to the size of what is compared.
double derivative_error(const Compiled& c, const Vector& x, const Vector& multipliers) {
  constexpr double h = 1e-6;
  const Matrix jacobian = c.jacobian(x);
  const Matrix curvature = c.curvature(x, multipliers);
  if (!jacobian.allFinite() || !curvature.allFinite()) return 1;
  const double scale = 1 + c.values(x).norm() + jacobian.norm() + curvature.norm();
  double error = 0;
  for (Index j = 0; j < x.size(); ++j) {
    Vector above = x;
    Vector below = x;
    above[j] += h;
    below[j] -= h;
    const Vector slope = (c.values(above) - c.values(below)) / (2 * h);
    const Vector bend =
        (c.jacobian(above) - c.jacobian(below)).transpose().lazyProduct(multipliers) / (2 * h);
    error = std::max({error, (slope - jacobian.col(j)).norm(), (bend - curvature.col(j)).norm()});
  }
  return error / scale;
}

RC_GTEST_PROP(Derivatives, MatchFiniteDifferences, ()) {
  const std::vector<std::string> forms = {
      "({0} + {1})",        "({1} - {0})",         "({0} * {1})",
      "({1} * {0})",        "({1} / (2 + {0}^2))", "({0}^2 / 2)",
      "(-{0}^3 / 9)",       "sum({0} * {1} / 3)",  "sum({0})",
      "exp(-{0}^2)",        "log(1 + {0}^2)",      "sqrt(1 + {0}^2)",
      "((1 + {0}^2)^-1.5)", "(2^-{0}^2)",          "((1 + {0}^2)^(1 / (1 + {1}^2)))"};
  const std::string text = random_expression(4, forms) + " = x1^3 / 7 = " + random_expression(2, forms);
  RC_LOG() << text;
  const Compiled c(text, ColumnNames::numbered(3), true);
  const Vector x = random_point(4);
  RC_ASSERT(derivative_error(c, x, random_point(c->count())) < 1e-6);
}

RC_GTEST_PROP(Derivatives, OfLinearRowsMatchThoseOfTheGeneralPath, ()) {
  const std::vector<std::string> forms = {"({0} + {1})", "({1} - {0})", "(3 * {0} - 1)", "({0} / -2)",
                                          "sum({0})"};
  const std::string text = random_expression(4, forms) + " = x1 / 1000";
  RC_LOG() << text;
  const Compiled linear(text, ColumnNames::numbered(3), true);
  const Compiled general(text + " + 0 * exp(x1)", ColumnNames::numbered(3), true);
  const Vector x = random_point(4);
  RC_ASSERT(linear->is_linear() && !general->is_linear());
  RC_ASSERT((linear.values(x) - general.values(x)).norm() < 1e-10);
  RC_ASSERT((linear.jacobian(x) - general.jacobian(x)).norm() < 1e-10);
}

TEST(Derivatives, HoldAcrossBlocks) {
  constexpr Index n = 300;
  const ColumnNames names = ColumnNames::numbered(n);
  const Vector x = Vector::LinSpaced(n, -1, 2);
  EXPECT_LT(derivative_error(Compiled("sum((coef - sum(coef^2) / 300)^3) = 1", names), x, point({2})), 1e-7);

  const Compiled rows("coef^3 = sum(coef^2) / 2", names);
  Matrix jacobian = -x.transpose().replicate(n, 1);
  jacobian.diagonal() += 3 * x.cwiseAbs2();
  EXPECT_TRUE(rows.jacobian(x).isApprox(jacobian));
  const Vector diagonal = 6 * x.array().square() - x.sum();
  EXPECT_TRUE(rows.curvature(x, x).isApprox(Matrix(diagonal.asDiagonal())));
}

TEST(Derivatives, OfWholePowersAreRightAtZeroAndBelow) {
  const Compiled c("sum(coef^0 + coef^1 + coef^2 + coef^3 + coef^10) = 0", ColumnNames::numbered(2));
  const Vector x = point({0, -1});
  EXPECT_EQ(c.values(x), point({2}));
  EXPECT_EQ(c.jacobian(x), point({1, -8}).transpose());
  EXPECT_EQ(c.curvature(x, point({1})), Matrix(point({2, 86}).asDiagonal()));
}

TEST(Derivatives, CurvatureIsAddedToWhatIsThere) {
  Matrix hessian = Matrix::Ones(3, 3);
  EXPECT_TRUE(Compiled("sum(coef^2) = 1")->add_curvature(point({1, 2, 3}), point({3}), hessian));
  EXPECT_EQ(hessian, Matrix(Matrix::Ones(3, 3) + 6 * Matrix::Identity(3, 3)));
}

}  // namespace
}  // namespace svrsqp::expression
