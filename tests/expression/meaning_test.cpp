#include <gmock/gmock.h>

#include <svrsqp/table.hpp>

#include "expression/compiled.hpp"

namespace svrsqp::expression {
namespace {

using Texts = std::vector<std::string>;
using ::testing::ElementsAre;
using ::testing::HasSubstr;

Column text_column(const std::string& name, const Texts& values) {
  Column column{.name = name, .levels = values};
  for (std::int32_t i = 0; i < std::ssize(values); ++i) column.codes.push_back(i);
  return column;
}

/// The text columns a and, if it has values, b; then the numbers x and the target y.
Dataset table_of(const Texts& a, ColumnRoles roles = {}, const Texts& b = {}) {
  const std::vector<double> ones(a.size(), 1);
  std::vector<Column> columns{
      text_column("a", a), {.name = "x", .numbers = ones}, {.name = "y", .numbers = ones}};
  if (!b.empty()) columns.insert(columns.begin() + 1, text_column("b", b));
  roles.target = "y";
  return make_dataset(std::move(columns), roles);
}

Texts rows_of(const std::string& text, const Dataset& data) {
  return Compiled(text, Scope(data, false)).names();
}

Texts warnings_of(const ConstraintText& text, const Dataset& data) {
  Scope scope(data, false);
  compile(text, scope);
  return scope.warnings;
}

/// A digit for each row, or else the error.
std::string rows_where(const std::string& condition, const Dataset& data) try {
  Scope scope(data, false);
  compile("mean(prediction where " + condition + ") = 0", scope);
  std::string digits;
  for (Index i = 0; i < data.rows(); ++i) digits += scope.groups.all().at(0)[i] ? '1' : '0';
  return digits;
} catch (const InputError& error) {
  return error.what();
}

TEST(Orderings, FollowTheBandsWhereverTheDroppedLevelIs) {
  // The coefficients are those of 20-29, 30+, 5-9, <5, NA and x.
  const Dataset data = table_of({"<5", "5-9", "10-19", "20-29", "30+", ""}, {.drop_first = true});
  const Compiled rising("increasing(a[*])", Scope(data, false));
  EXPECT_EQ(rising.names(),
            (Texts{"a[<5] <= a[5-9]", "a[5-9] <= a[10-19]", "a[10-19] <= a[20-29]", "a[20-29] <= a[30+]"}));
  EXPECT_EQ(rising.values(point({1, 3, 7, 15, 99, 0})), point({8, 7, -1, -2}));
  EXPECT_EQ(Compiled("decreasing(x, 2 * a[*], 1)", Scope(data, false)).values(point({1, 3, 7, 15, 99, 0})),
            point({-30, 16, 14, -2, -4, 5}));
  EXPECT_THAT(warnings_of("increasing(a[*])", data), ElementsAre());
}

TEST(Orderings, FollowTheDeclaredLevelsWhereverTheirCoefficientsAre) {
  for (const Texts& kept : {Texts{}, Texts{"a"}}) {
    const Dataset data = table_of(
        {"low", "mid", "high", ""},
        {.drop_first = true, .levels = {{"a", {"low", "NA", "mid", "high"}}}, .keep_positions = kept});
    EXPECT_EQ(rows_of("increasing(a[*])", data),
              (Texts{"a[low] <= a[NA]", "a[NA] <= a[mid]", "a[mid] <= a[high]"}));
    EXPECT_THAT(warnings_of("increasing(a[*])", data), ElementsAre());
  }
}

TEST(Orderings, OfPlainWordsWarn) {
  const Dataset data = table_of({"low", "mid", "high"});
  EXPECT_THAT(
      warnings_of({"increasing(a[*] + a[*]^2)", "rules:2"}, data),
      ElementsAre("rules:2: the levels of 'a' do not show their order, so it is taken to be 'high', 'low', "
                  "'mid'; declare it with --levels"));
  EXPECT_THAT(warnings_of("increasing(a[low], a[mid], a[high])", data), ElementsAre());
}

TEST(Orderings, OfTwoColumnsNeedLevelsThatPairUp) {
  EXPECT_THAT(rows_of("increasing(a[*] - b[*])", table_of({"L2", "L10"}, {}, {"K2", "K10"})),
              ElementsAre("a[L2] - b[K2] <= a[L10] - b[K10]"));
  EXPECT_THAT(refusal("increasing(a[*] - b[*])", {table_of({"L2", "L10"}, {}, {"K1", "K2"}), false}),
              HasSubstr("do not pair up"));
}

TEST(Means, OfOneCoefficientWarn) {
  const Dataset data = table_of({"p", "q"}, {.drop_first = true});
  for (const char* text :
       {"mean(x) = 1", "mean(2 * x + 1) = 1", "x = mean(a[p])", "increasing(coef * mean(x))"})
    EXPECT_THAT(warnings_of(text, data), ElementsAre(HasSubstr("stands for its coefficient"))) << text;
  for (const char* text : {"mean(coef) = 1", "mean(a[*]) = 1", "mean(prediction) = 1"})
    EXPECT_THAT(warnings_of(text, data), ElementsAre()) << text;
}

TEST(Conditions, CompareLevelsInTheirOrder) {
  const Dataset bands = table_of({"5-9", "10-19", "20+", "unknown", ""});
  EXPECT_EQ(rows_where("a >= '10-19'", bands), "01100");
  EXPECT_THAT(rows_where("a >= '12'", bands), HasSubstr("'12' has no place"));
  EXPECT_EQ(rows_where("a < 'R3'", table_of({"R11", "R24", "R31"})), "110");
  EXPECT_EQ(rows_where("a < b", table_of({"L2", "L10"}, {}, {"L10", "L9"})), "10");

  const Dataset sizes =
      table_of({"S", "L", "XL", ""}, {.ignore = {"a"}, .levels = {{"a", {"S", "M", "L", "XL"}}}},
               {"L", "S", "XL", "S"});
  EXPECT_EQ(rows_where("a > 'M'", sizes), "0110");
  EXPECT_EQ(rows_where("b >= a", sizes), "1010");
  EXPECT_THAT(rows_where("a > 'XS'", sizes), HasSubstr("'a' has no level 'XS'"));
}

TEST(Conditions, CompareDatesAsDates) {
  // 30 June, 1 July and 2 October 2012
  const Texts columns[] = {
      {"2012-06-30", "2012-07-01", "2012-10-02", ""},
      {"2012-06-30 00:00:00", "2012-07-01 00:00:00", "2012-10-02 00:00:00", ""},
      {"2012-06-30T23:59:59.999999999", "2012-07-01T00:00", "2012-10-02", ""},
      {"2012-06-30 23:00:00-05:00", "2012-07-01 00:00:00+02:00", "2012-10-02 00:00Z", ""},
      {"2012/6/30", "2012/7/1", "2012/10/2", ""},
      {"6/30/12", "7/1/12", "10/2/12", ""},
      {"6/30/2012 1:00 PM", "7/1/2012 12:00 AM", "10/2/2012 9:30:15 AM", ""},
      {"30/6/2012", "1/7/2012", "2/10/2012", ""},
      {"30.06.12", "01.07.12", "02.10.12", ""},
      {"30-Jun-12", "01JUL2012", "2 October 2012", ""},
      {"June 30, 2012", "Sun, Jul 1, 2012", "Oct. 2 2012", ""}};
  const std::pair<const char*, const char*> cases[] = {{"a > '2012-07-01'", "0010"},
                                                       {"a <= '2012-07-01'", "1100"},
                                                       {"a == '2012-07-01'", "0100"},
                                                       {"a != '2012-07-01'", "1011"},
                                                       {"'2012-07-01 00:00' > a", "1000"},
                                                       {"a >= '2012-07'", "0110"},
                                                       {"a < '2013'", "1110"},
                                                       {"'1 Jul 2012' <= a < '31/12/2012'", "0110"},
                                                       {"a == 'NA'", "0001"}};
  for (const Texts& column : columns) {
    const Dataset data = table_of(column, {.ignore = {"a"}});
    for (const auto& [condition, expected] : cases)
      EXPECT_EQ(rows_where(condition, data), expected) << condition << " on " << column[0];
  }
  EXPECT_EQ(rows_where("a >= '7/1/12'", table_of(columns[5])), "0110");
  EXPECT_EQ(rows_where("a >= '1/7/12'", table_of(columns[7])), "0110");
  EXPECT_EQ(rows_where("a > '2012-07-01T00:00Z'", table_of(columns[3])), "1010");
  EXPECT_EQ(rows_where("a < b", table_of(columns[5], {}, {"2012-07-01", "2012-07-01", "2012-07-01", ""})),
            "1000");
}

TEST(Conditions, RefuseDatesThatCannotBeRead) {
  const std::tuple<Texts, const char*, const char*> cases[] = {
      {{"1/2/2012", "3/4/2012"}, "a > '2012-02-01'", "whether '1/2/2012' has the day or the month first"},
      {{"1/2/2012", "3/4/2012"}, "a == '2012-02-01'", "whether '1/2/2012' has the day or the month first"},
      {{"13/1/2012", "1/14/2012"},
       "a > '2012-02-01'",
       "'13/1/2012' has the day first, but '1/14/2012' the month"},
      {{"1/13/65", "1/13/72"}, "a > '1970-01-01'", "centuries"},
      {{"2012-01-01", "soon"}, "a > '2012-02-01'", "'soon' is not a date"},
      {{"20120101", "20120301"}, "a > '2012-02-01'", "'20120101' is not a date"},
      {{"2012-01-01"}, "a > '2012-02-30'", "'2012-02-30' is not a date"},
      {{"2012-01-01"}, "a > 'July'", "'a' holds dates, but 'July' is not a date"},
      {{"2012-01-01"}, "a > '1/7/2012'", "day or the month first"},
      {{"2012-01-01"}, "a <= '2012-07'", "is a month"},
      {{"2012-01-01"}, "a < '2012-07-01 00:00Z'", "time zone"},
      {{"2012-01-01"}, "a == '2012-07-01'", "the group is empty"}};
  for (const auto& [column, condition, cause] : cases)
    EXPECT_THAT(rows_where(condition, table_of(column)), HasSubstr(cause)) << condition;
  EXPECT_EQ(rows_where("a == '1/2/2012'", table_of({"1/2/2012", "3/4/2012"})), "10");
}

}  // namespace
}  // namespace svrsqp::expression
