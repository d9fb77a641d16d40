#include <gmock/gmock.h>

#include "data/columns.hpp"
#include "expression/compiled.hpp"

namespace svrsqp::expression {
namespace {

using Names = std::vector<std::string>;

// age, then power[5], power[6] and power[10], then the levels of `home town`.
Scope table_scope() {
  const Schema schema{
      .features = {{"age"},
                   {"power", {"4", "5", "6", "10"}, true},
                   {"home town", {"(0,10]", "*", "[a]", "Côte d'Or", "New-York", "say \"hi\" #1"}}}};
  return {blank_data(data::coefficient_names(schema), schema), false};
}

Vector counting() { return Vector::LinSpaced(10, 1, 10); }

TEST(Levels, AreReadWithOrWithoutQuotes) {
  const std::pair<std::string, double> cases[] = {{"power[5]", 2},
                                                  {"power[ 10 ]", 4},
                                                  {"`power[6]`", 3},
                                                  {"age + power[4]", 1},
                                                  {"sum(power[*])", 9},
                                                  {"sum(`home town`[*])", 45},
                                                  {"`home town`[(0,10]] * power[5]", 10},
                                                  {"`home town`['*']", 6},
                                                  {"`home town`[[a]]", 7},
                                                  {"`home town`[Côte d'Or]", 8},
                                                  {"`home town`['Côte d''Or']", 8},
                                                  {"`home town`[`New-York`]", 9},
                                                  {"`home town`[say \"hi\" #1]", 10}};
  for (const auto& [text, value] : cases) {
    EXPECT_EQ(Compiled(text + " = 0", table_scope()).values(counting()), point({value})) << text;
  }
}

TEST(Levels, EachRowsNameReadsBackAsThatRow) {
  const Compiled all("coef >= 0", table_scope());
  EXPECT_EQ(all->name(1), "power[5] >= 0");
  EXPECT_EQ(all->name(8), "`home town`[New-York] >= 0");
  for (Index row = 0; row < all->count(); ++row) {
    EXPECT_EQ(Compiled(all->name(row), table_scope()).values(counting())[0], counting()[row])
        << all->name(row);
  }
}

TEST(Levels, MistakesAreExplained) {
  const std::pair<const char*, const char*> cases[] = {
      {"`home town`[new york] = 0", "13: 'home town' has no level 'new york'; did you mean 'New-York'?"},
      {"power[7] = 0", "7: 'power' has no level '7'; its levels are '4', '5', '6', '10'"},
      {"powr[5] = 0", "1: unknown name 'powr'; did you mean 'power'?"},
      {"home town[*] = 0", "1: unknown name 'home'; write the column in backticks"},
      {"power = 0", "1: 'power' is categorical; write 'power[10]' for one level, or 'power[*]' for all"},
      {"age[3] = 0", "4: 'age' is a numeric column"},
      {"power(5) = 0", "6: a level goes in square brackets"},
      {"power[5 = 0", "6: this '[' is never closed"},
      {"power['5] = 0", "7: this quote is never closed"},
      {"power['5'6] = 0", "10: expected ']' after the level"},
      {"power[4] = 0", "10: there are no variables"},
      {"power[*] <= coef", "10: the vectors on either side have 3 and 10 elements"}};
  for (const auto& [text, message] : cases) {
    EXPECT_THAT(refusal(text, table_scope()), testing::HasSubstr(std::string("column ") + message));
  }
}

TEST(Orderings, CompareEachValueWithTheNext) {
  const Compiled rising("increasing(coef)");
  EXPECT_EQ(rising.names(), (Names{"x1 <= x2", "x2 <= x3"}));
  EXPECT_EQ(rising.jacobian(Vector::Zero(3)), (Matrix{{1, -1, 0}, {0, 1, -1}}));

  const Compiled falling("decreasing(1, coef^2 / sum(coef), x1)");
  EXPECT_EQ(falling.names(), (Names{"1 >= x1^2 / sum(coef)", "x1^2 / sum(coef) >= x2^2 / sum(coef)",
                                    "x2^2 / sum(coef) >= x3^2 / sum(coef)", "x3^2 / sum(coef) >= x1"}));
  EXPECT_EQ(falling.values(point({1, 3, 4})), point({0.875, -1, -0.875, 1}));
}

TEST(Orderings, CountADroppedLevelAsZero) {
  const Compiled c("increasing(0, power[*])", table_scope());
  EXPECT_EQ(c.names(), (Names{"power[4] <= power[5]", "power[5] <= power[6]", "power[6] <= power[10]"}));
  EXPECT_EQ(c.values(counting()), point({-2, -1, -1}));
  EXPECT_EQ(Compiled("decreasing(power[*]^2 + 1)", table_scope()).values(counting()), point({-4, -5, -7}));
}

}  // namespace
}  // namespace svrsqp::expression
