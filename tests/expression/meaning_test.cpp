#include <gmock/gmock.h>

#include <svrsqp/table.hpp>

#include "expression/compiled.hpp"

namespace svrsqp::expression {
namespace {

using Texts = std::vector<std::string>;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::StartsWith;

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

/// A digit for each row and then any warnings, or else the error.
std::string rows_where(const std::string& condition, const Dataset& data) try {
  Scope scope(data, false);
  compile("mean(prediction where " + condition + ") = 0", scope);
  std::string digits;
  for (Index i = 0; i < data.rows(); ++i) digits += scope.groups.all().at(0)[i] ? '1' : '0';
  for (const std::string& warning : scope.warnings) digits += " " + warning;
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

TEST(Vectors, WithTheSameLevelsMustHaveThemInTheSamePositions) {
  const Texts sizes{"S", "M", "L"};
  const Dataset one = table_of(sizes, {.levels = {{"a", sizes}}}, sizes);
  const Dataset both = table_of(sizes, {.levels = {{"a", sizes}, {"b", sizes}}}, sizes);
  for (const char* text :
       {"a[*] = b[*]", "increasing(a[*] + b[*])", "sum(a[*] * b[*]) = 1", "0 <= a[*] <= b[*]"}) {
    EXPECT_THAT(refusal(text, {one, false}), HasSubstr("declare both")) << text;
    EXPECT_THAT(warnings_of(text, both), ElementsAre()) << text;
  }
  EXPECT_EQ(rows_of("a[*] = b[*]", both), (Texts{"a[S] = b[S]", "a[M] = b[M]", "a[L] = b[L]"}));
  EXPECT_THAT(warnings_of("sum(a[*]) = sum(b[*])", one), ElementsAre());
  EXPECT_THAT(warnings_of("a[*] = b[*]", table_of(sizes, {.levels = {{"a", sizes}}}, {"S", "M", "XL"})),
              ElementsAre(HasSubstr("declare both")));
}

TEST(TruthValues, HaveAnOrderAndErrorsSayHowToNameTheirEffect) {
  const Dataset data = table_of({"True", "False"});
  EXPECT_THAT(warnings_of("increasing(a[*])", data), ElementsAre());
  EXPECT_THAT(refusal("a <= 1", {data, false}), HasSubstr("write '(a[True] - a[False])'"));
  EXPECT_THAT(refusal("x[True] <= 1", {data, false}), HasSubstr("for the effect of True, write 'x'"));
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
  EXPECT_EQ(rows_where("a < b", table_of({"L2", "L10"}, {}, {"L10", "L9"})), "10");

  const Dataset sizes =
      table_of({"S", "L", "XL", ""}, {.ignore = {"a"}, .levels = {{"a", {"S", "M", "L", "XL"}}}},
               {"L", "S", "XL", "S"});
  EXPECT_EQ(rows_where("a > 'M'", sizes), "0110");
  EXPECT_EQ(rows_where("b >= a", sizes), "1010");
  EXPECT_THAT(rows_where("a > 'XS'", sizes), HasSubstr("'a' has no level 'XS'"));
}

TEST(Conditions, PlaceConstantsByTheirNumbers) {
  const std::tuple<Texts, const char*, const char*> cases[] = {
      {{"5-9", "10-19", "20+", ""}, "a >= '10-19'", "0110"},
      {{"10-19", "20-29", "30-39"}, "a >= '5'", "111"},
      {{"10-19", "20-29", "30-39"}, "a < '20'", "100"},
      {{"10-19", "20-29", "30-39"}, "a <= '20 to 29'", "110"},
      {{"L1", "L2", "L3"}, "a < 'L10'", "111"},
      {{"1", "2", "3", "4+"}, "a >= 3", "0011"},
      {{"1", "2", "3", "4+"}, "a < 2.5", "1100"},
      {{"Apr 2012", "Jul 2012", "Oct 2012"}, "a >= '2012-08'", "001"},
      {{"Jan 2012", "Jul 2012", "Oct 2012"}, "a >= 'May 2012'", "011"},
      {{"1/2012", "7/2012", "10/2012"}, "a >= '2012-07'", "011"},
      {{"1/2012", "7/2012", "10/2012"}, "a == '2012-07'", "010"}};
  for (const auto& [column, condition, rows] : cases)
    EXPECT_EQ(rows_where(condition, table_of(column)), rows) << condition;
  for (const char* condition : {"a >= '12'", "a > '3'", "a < '25'", "a < '15-22'", "a < 'L7'", "a < 'old'"})
    EXPECT_THAT(rows_where(condition, table_of({"<5", "10-19", "20+"})), HasSubstr("has no place"))
        << condition;
}

TEST(Conditions, MatchNumbersToDeclaredLevels) {
  const Texts months{"10", "11", "12", "1", "2"};
  const Dataset data = table_of(months, {.levels = {{"a", months}}}, {"12", "12", "12", "12", "12"});
  for (const char* condition : {"a >= 12", "a >= '12'", "a >= '12.0'", "a >= b"})
    EXPECT_EQ(rows_where(condition, data), "00111") << condition;
  EXPECT_THAT(rows_where("a >= 5", data), HasSubstr("'a' has no level '5'"));
  EXPECT_EQ(rows_where("a >= 1.5", table_of({"1", "2"}, {.levels = {{"a", {"1", "2"}}}})), "01");
}

TEST(Conditions, WarnOfWhatTheyGuess) {
  const std::tuple<Texts, const char*, const char*> cases[] = {
      {{"low", "mid", "high"},
       "a >= 'mid'",
       "010 the levels of 'a' do not show their order, so it is taken to be 'high', 'low', 'mid'"},
      {{"1-2", "3-5", "6+", "none"},
       "a >= '3-5'",
       "0110 'a' is compared by its numbers, so rows with 'none'"},
      {{"1", "none"}, "a < 2", "10 'a' is compared by its numbers, so rows with 'none'"},
      {{"2012Q1", "2012Q2"}, "a >= '2012Q2'", "01 the levels of 'a' do not show"},
      {{"09:00", "10:00"}, "a >= '09:30'", "01 the levels of 'a' do not show"},
      {{"2010-11", "2011-12"}, "a < '2012-13'", "11 the levels of 'a' do not show"},
      {{"2012-01-13T10", "2012-07-01T10"}, "a >= '2012-07-01'", "01 the levels of 'a' do not show"},
      {{"1/13/45", "7/1/58", "10/1/75", "10/1/85"},
       "a >= '1980-01-01'",
       "1101 the dates compared with 'a' span"},
      {{"1/13/45", "7/1/58"}, "a >= '1950-01-01'", "11 the dates compared with 'a' span"},
      {{"21-01-13", "22-02-03"}, "a >= '2010-01-01'", "10 '21-01-13' is read with the year last"}};
  for (const auto& [column, condition, start] : cases)
    EXPECT_THAT(rows_where(condition, table_of(column)), StartsWith(start)) << condition;
}

TEST(Conditions, RefuseToOrderDatesAndTimesByTheirText) {
  const Texts columns[] = {{"Jan-12", "Jul-12"},
                           {"13.1.12", "1.7.12"},
                           {"13JAN2012:09:00:00", "01JUL2012:09:00:00"},
                           {"7/1/2012 10 AM", "10/1/2012 9 AM"},
                           {"July 1st, 2012", "August 1st, 2012"},
                           {"1 juil. 2012", "1 août 2012"},
                           {"9:00", "10:00"},
                           {"12pm", "1pm"},
                           {"Jan", "Feb"}};
  for (const Texts& column : columns) {
    const std::string condition = "a > '" + column[0] + "'";
    EXPECT_THAT(rows_where(condition, table_of(column)), HasSubstr("seems to hold dates or times"))
        << condition;
    EXPECT_EQ(rows_where(condition, table_of(column, {.levels = {{"a", column}}})), "01");
  }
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
      {"30.06.2012", "01.07.12", "02.10.12", ""},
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
