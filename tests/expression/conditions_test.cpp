#include <gmock/gmock.h>

#include <svrsqp/result.hpp>

#include "data/columns.hpp"
#include "expression/compiled.hpp"

namespace svrsqp::expression {
namespace {

// The last row has the weight 0, so it is in no group.
Dataset people() {
  const Schema schema{
      .features = {{"age"}, {"sex", {"F", "M"}, true}}, .target = "paid", .labels = {"no", "yes"}};
  return {Matrix{{20, 0}, {30, 1}, {65, 0}, {70, 1}, {99, 1}},
          Vector{{0, 1, 1, 0, 0}},
          data::coefficient_names(schema),
          {.weights = Vector{{1, 2, 1, 1, 0}},
           .schema = schema,
           .columns = {{.name = "net worth", .numbers = {-5, undefined, 65, 100, 0}},
                       {.name = "zone", .codes = {0, 1, 2, -1, 0}, .levels = {"01", "1", "10"}},
                       {.name = "boss", .codes = {0, 0, 1, -1, 0}, .levels = {"M", "F"}}}}};
}

std::string members(const std::string& condition, const Dataset& data = people()) {
  Scope scope(data, true);
  compile("mean(prediction where " + condition + ") = 0", scope);
  std::string digits;
  for (const std::uint8_t member : scope.groups.all().at(0).members(0, data.rows()))
    digits += member != 0 ? '1' : '0';
  return digits;
}

TEST(Conditions, SelectRows) {
  const std::pair<const char*, const char*> cases[] = {{"age >= 65", "00110"},
                                                       {"20 < age <= 65", "01100"},
                                                       {"age == '30'", "01000"},
                                                       {"sex == \"F\"", "10100"},
                                                       {"'F' != sex", "01010"},
                                                       {"paid = 'yes' and sex = 'F'", "00100"},
                                                       {"age < 25 or age > 25 and sex == 'M'", "11010"},
                                                       {"(age < 25 or age > 25) and sex == 'M'", "01010"},
                                                       {"not age < 25 and not not sex == 'F'", "00100"},
                                                       {"`net worth` >= -5", "10110"},
                                                       {"`net worth` != 65", "11010"},
                                                       {"`net worth` == 'NA'", "01000"},
                                                       {"`net worth` >= age", "00110"},
                                                       {"zone == 1", "11000"},
                                                       {"zone == '1'", "01000"},
                                                       {"zone > 2", "00100"},
                                                       {"zone == 'NA'", "00010"},
                                                       {"boss == sex", "01100"},
                                                       {"boss > 'G'", "11000"}};
  for (const auto& [condition, expected] : cases) EXPECT_EQ(members(condition), expected) << condition;
}

TEST(Conditions, KnowTheFeaturesAndLabelOfRowsWithoutASchema) {
  const Dataset data(Matrix{{1, 0}, {0, 2}, {0, 3}}, Vector{{1, -1, 1}});
  EXPECT_EQ(members("x2 > 0 and label == +1", data), "001");
  EXPECT_THAT(refusal("mean(prediction where y == 1) = 0", {data, true}),
              testing::HasSubstr("the columns are x1 to x2; the target is 'label'"));
}

TEST(Conditions, ThatSelectTheSameRowsAreOneVariableAfterX) {
  Scope scope(people(), false);
  const auto links = compile(
      "mean(prediction where age < 90) + mean(prediction) <= mean(prediction where sex == 'F')", scope);
  EXPECT_EQ(scope.groups.all().size(), 2);
  EXPECT_TRUE(links.at(0).has_means);
  Vector value(1);
  make_chain(links)->evaluate(point({0, 0, 10, 1}), value);
  EXPECT_EQ(value[0], 19);
  EXPECT_FALSE(compile("mean(prediction) >= 1", scope).at(0).single_variables);
}

TEST(Conditions, MistakesAreExplained) {
  const std::pair<std::string, const char*> cases[] = {
      {"where age > 100", "23: the group 'age > 100' is empty: no row meets the condition"},
      {"where age > 90", "23: the group 'age > 90' is empty: each of its rows has the weight 0"},
      {"where paid == 'Yes'", "31: the group is empty: 'paid' has no level 'Yes'; did you mean 'yes'?"},
      {"where paid != 'Yes'", "31: 'paid' has no level 'Yes'"},
      {"where sex == F", "30: unknown name 'F'; a level needs quotes: '\"F\"'"},
      {"where sex == 1", "30: 'sex' holds text; put the value in quotes"},
      {"where age == 'old'", "30: 'age' holds numbers, and 'old' is not one"},
      {"where age == sex", "30: of 'age' and 'sex', one holds numbers and one text"},
      {"where 'sex' == 'F'", "29: neither side is a column"},
      {"where sex[M] == 1", "26: after 'where', a name is the data's column"},
      {"where zome == 1", "23: unknown name 'zome'; did you mean 'zone'?"},
      {"where age", "26: expected a comparison"},
      {"where age > 1 sex", "31: expected 'and', 'or' or ')', found 'sex'"},
      {"where prediction > 0", "23: a group is fixed by the data"},
      {"where " + repeated("(", 300), "222: parentheses are nested more than 200 deep"},
      {"- age", "17: expected 'where' or ')', found '-'"},
      {") + sum(prediction", "25: 'prediction' stands only in mean(prediction)"}};
  for (const auto& [text, message] : cases) {
    EXPECT_THAT(refusal("mean(prediction " + text + ") = 0", {people(), true}),
                testing::HasSubstr(std::string("column ") + message));
  }
}

}  // namespace
}  // namespace svrsqp::expression
