#include <gmock/gmock.h>

#include "expression/compiled.hpp"

namespace svrsqp::expression {
namespace {

/// x1, x2, … with `separator` between them.
std::string joined_columns(int count, const std::string& separator) {
  std::string text = "x1";
  for (int i = 2; i <= count; ++i) text.append(separator).append("x").append(std::to_string(i));
  return text;
}

TEST(Size, LengthAndNestingHaveLimits) {
  const auto nested = [](int depth) {
    return repeated("sqrt(", depth) + "x1" + repeated(")", depth) + " = 0";
  };
  EXPECT_EQ(Compiled(nested(200)).values(Vector::Ones(3))[0], 1);
  EXPECT_THAT(refusal(nested(201)), testing::HasSubstr("nested more than 200 deep"));
  EXPECT_THAT(refusal(std::string(500'000, '(')), testing::HasSubstr("column 201"));

  const std::string longest = "x1 = 0" + std::string(999'994, ' ');
  EXPECT_EQ(Compiled(longest)->count(), 1);
  EXPECT_THAT(refusal(longest + " "), testing::HasSubstr("longer than 1000000 bytes"));
}

TEST(Size, FiftyThousandColumnsByName) {
  constexpr int n = 50'000;
  const ColumnNames names = ColumnNames::numbered(n);
  const Vector ones = Vector::Ones(n);

  const Compiled sum(joined_columns(n, " + ") + " = 0", names);
  EXPECT_TRUE(sum->is_linear());
  EXPECT_EQ(sum.values(ones)[0], n);
  EXPECT_TRUE(Compiled(joined_columns(n, "*") + " = 0", names).jacobian(ones).isOnes());
  EXPECT_EQ(Compiled(joined_columns(n, "^2 + ") + " = 1", names)->lipschitz(), 2);
  EXPECT_EQ(Compiled(joined_columns(n, " = "), names)->name(n - 2), "x49999 = x50000");
}

TEST(Size, LongRunsOfOneOperator) {
  constexpr double k = 50'000;
  const Vector ones = Vector::Ones(3);
  EXPECT_EQ(Compiled(repeated("-", 500'001) + "x1 = 0").values(ones)[0], -1);
  EXPECT_EQ(Compiled(repeated("x1^", k) + "x1 = 0").curvature(ones, point({1}))(0, 0), 2);
  EXPECT_EQ(Compiled(repeated("x1*", k) + "1 = 0").curvature(ones, point({1}))(0, 0), k * (k - 1));
  EXPECT_EQ(Compiled("sum(" + repeated("coef^2 + ", k) + "0) = 0").jacobian(ones)(0, 2), 2 * k);
}

TEST(Size, AMillionCoefficients) {
  constexpr Index n = 1'000'000;
  const ColumnNames names = ColumnNames::numbered(n);
  const Vector x = Vector::Constant(n, 3);
  const Compiled sphere("sum(coef^2) = 1", names);
  EXPECT_EQ(sphere.values(x)[0], 9 * n - 1);
  EXPECT_TRUE(sphere.jacobian(x).isConstant(6));
  EXPECT_EQ(sphere->lipschitz(), 2);
  EXPECT_TRUE(Compiled("coef = sum(coef) / 1e6", names).values(x).isZero());
}

}  // namespace
}  // namespace svrsqp::expression
