#include "data/level_order.hpp"

#include <svrsqp/table.hpp>

#include "data/binary/conversion.hpp"
#include "data/reading.hpp"

namespace svrsqp::testing {
namespace {

using Texts = std::vector<std::string>;

/// The levels in the order that is found for them, starting from that of their text; then "?" if it is a
/// guess.
Texts order_found(Texts levels) {
  std::ranges::sort(levels);
  const data::LevelOrder order = data::order_levels(levels);
  Texts result;
  for (const Index level : order.levels) result.push_back(levels[level]);
  if (!order.is_known()) result.emplace_back("?");
  return result;
}

TEST(LevelOrder, FollowsTheNumbersInBands) {
  const Texts cases[] = {{"-10", "-2", "0.5", "3", "1e2"},
                         {"(0, 50]", "(50, 100]", "(100, 230]"},
                         {"(-inf, -10.5]", "(-10.5, -2.0]", "(-2.0, 0.25]", "(0.25, 10.0]", "(10.0, inf]"},
                         {"[-Inf,-5)", "[-5,100)", "[100,200)", "[200,1e+03)", "[1e+03, Inf]"},
                         {"(500,1,000]", "(1,000,2,000]", "(2,000, 10,000]"},
                         {"]0,5; 2,5]", "]2,5; 10]", "]10; 20]"},
                         {"(0.125, 2.567]", "(2.567, 12.345]", "(12.345, 100.5]"},
                         {"0", "(0, 5]", "(5, 10]", "(10, ∞)"},
                         {"<5", "5-9", "10-24", "25 - 29", "30–64", "65+"},
                         {"0", "<5", "5 to <10", "≥10"},
                         {"<25", "<50", "<100", ">=100"},
                         {"1", "2", ">2"},
                         {"under 25", "25-99", "100 and over"},
                         {"Under 5 years", "5 to 9 years", "10 to 14 years", "85 years and up"},
                         {"up to 5", "more than 5 but less than 10", "at least 10"},
                         {"no more than 5", "5-10", "not less than 10"},
                         {"0", "< 1 year", "1 year", "2 years", "10+ years"},
                         {"below -20", "-20--10", "-10 to -5", "−5–0", "0-5"},
                         {"0.5-1.5", "1.5-2.25", "2.25-10", "10-11"},
                         {"0,5-1,5", "1,5-2,25", "2,25-10", "10-11"},
                         {"$500-$999", "$1,000-$9,999", "$10,000 or more"},
                         {"<500", "500-999", "1.000-1.999", "2.000+"},
                         {"500-999", "1 000-1 999", "10 000+"},
                         {"1", "1.125-1.375", "2+"},
                         {"500-1k", "2-5k", "10k-500k", "1M+"},
                         {"5%-10%", "10% - 20%"},
                         {"L1", "L2", "L10"},
                         {"False", "True"},
                         {"500", "1K", "1B"},
                         {"0.25 mg", "0.5 mg"},
                         {"1pm", "2pm", "10pm"},
                         {"L-1", "L-2", "L-10"},
                         {"lag -2", "lag -1", "lag 0", "lag 10"},
                         {"1st", "2nd", "3rd", "10th"},
                         {"age_5_9", "age_10_14"},
                         {"12/31/10", "1/2/11", "1/13/11", "10/1/11"},
                         {"Dec 2011", "Jan 2012", "Feb 2012"}};
  for (const Texts& levels : cases) EXPECT_EQ(order_found(levels), levels);
}

TEST(LevelOrder, IsAGuessWhereTheNumbersDoNotShowIt) {
  const Texts cases[] = {{"high", "low", "mid"},
                         {"1 year", "2 years", "6 months"},
                         {"1Y", "6M"},
                         {"1 mg", "1.125 mg", "2 mg"},
                         {"1", "2", "3", "1B"},
                         {"1pm", "2pm", "12pm"},
                         {"0%", "(5%)", "(10%)"},
                         {"minus 1", "minus 5"},
                         {"FY00", "FY01", "FY99"},
                         {"v1.10", "v1.2", "v1.9"},
                         {"1.1", "1.10", "1.2"},
                         {"10/1/75", "1/13/45"},
                         {"22-02-03", "21-01-13"},
                         {"I1", "IF", "SI1", "SI2", "VS1"},
                         {"5-9", "10-14", "unknown"},
                         {"0-100", "5-9", "10-14"},
                         {"Q1 2012", "Q1 2013", "Q2 2012"}};
  for (Texts levels : cases) {
    const Texts found = order_found(levels);
    levels.emplace_back("?");
    EXPECT_EQ(found, levels);
  }
}

TEST(LevelOrder, PutsTheMissingLevelLastInTablesAndOutOfOrderings) {
  EXPECT_EQ(order_found({"L10", "L2", "NA"}), (Texts{"L2", "L10"}));
  const Schema schema{
      .features = {{"a"}, {"b", {"10-19", "20+", "5-9", "NA"}, true}, {"c", {"x", "y", "NA"}}},
      .declared_levels = {{"c", {"NA", "z", "y", "x"}}}};
  EXPECT_EQ(ordered_levels(schema, schema.features[1]), (Texts{"5-9", "10-19", "20+", "NA"}));
  EXPECT_THAT(data::coefficient_order(schema, 8), ElementsAre(0, 2, 1, 3, 6, 5, 4, 7));
}

class DeclaredLevels : public FileTest {
 protected:
  static constexpr const char* sizes = "y,size\n1,M\n2,L\n3,\n4,S\n";

  static ReadOptions declaring(const std::string& column, const Texts& levels) {
    return {.roles = {.target = "y", .drop_first = true, .levels = {{column, levels}}}};
  }
};

TEST_F(DeclaredLevels, PlaceTheCoefficientsAndChooseTheDroppedLevel) {
  const Dataset data = read_dataset({file(sizes)}, declaring("size", {"XS", "S", " M", "L"}));
  EXPECT_EQ(names_of(data), "size[M] size[L] size[NA]");
  EXPECT_EQ(rows_of(data), (Rows{{1, 1, 0, 0}, {2, 0, 1, 0}, {3, 0, 0, 1}, {4, 0, 0, 0}}));
  EXPECT_EQ(data.schema().declared_levels.at("size"), (Texts{"XS", "S", "M", "L"}));

  const Dataset missing_first = read_dataset({file(sizes)}, declaring("size", {"?", "S", "M", "L"}));
  EXPECT_EQ(names_of(missing_first), "size[S] size[M] size[L]");
  EXPECT_EQ(rows_of(missing_first), (Rows{{1, 0, 1, 0}, {2, 0, 0, 1}, {3, 0, 0, 0}, {4, 1, 0, 0}}));
}

TEST_F(DeclaredLevels, MayLeaveThePositionsAsTheyAre) {
  ReadOptions options = declaring("size", {"S", "M", "L", "L "});
  options.roles.keep_positions = {"size"};
  const Dataset data = read_dataset({file(sizes)}, options);
  EXPECT_EQ(names_of(data), "size[M] size[S] size[NA]");
  EXPECT_EQ(ordered_levels(data.schema(), data.schema().features[0]), (Texts{"S", "M", "L", "NA"}));
}

TEST_F(DeclaredLevels, MakeNumbersCategoricalAndOrderATargetsLabels) {
  const Dataset data = make_dataset(
      {{.name = "k", .numbers = {1, 2, 3}}, {.name = "y", .codes = {0, 1, 0}, .levels = {"bad", "good"}}},
      {.target = "y", .levels = {{"k", {"3.0", "1", "2"}}, {"y", {"good", "bad"}}}});
  EXPECT_EQ(names_of(data), "k[3] k[1] k[2]");
  EXPECT_EQ(data.schema().labels, (Texts{"good", "bad"}));
  EXPECT_EQ(rows_of(data), (Rows{{1, 0, 1, 0}, {0, 0, 0, 1}, {1, 1, 0, 0}}));
}

TEST_F(DeclaredLevels, MaySpellTruthValuesInAnyWay) {
  EXPECT_EQ(names_of(read_dataset({file("y,b\n1,True\n2,False\n")}, declaring("b", {"1", "0"}))), "b[False]");
  EXPECT_EQ(names_of(read_dataset({file("y,b\n1,1\n2,0\n")}, declaring("b", {"TRUE", "false"}))), "b[0]");
}

TEST_F(DeclaredLevels, MistakesAreExplained) {
  EXPECT_THAT(read_error(sizes, declaring("Size", {"S"})),
              HasSubstr("no column 'Size'; did you mean 'size'?"));
  EXPECT_EQ(read_error(sizes, declaring("size", {"S", "m"})),
            "f: column 'size': --levels must list every level, but lacks 'L', 'M'");
  EXPECT_EQ(read_error(sizes, declaring("size", {"S", "M", "S", "L"})),
            "f: column 'size': --levels lists 'S' twice");
  EXPECT_EQ(read_error(sizes, declaring("size", {})), "f: column 'size': --levels lists no level");
  EXPECT_THAT(read_error("y,a\n1,\"b,c\"\n", declaring("a", {"b", "c"})),
              HasSubstr("comma in double quotes"));
  EXPECT_THAT(read_error("1 1:2\n", {.format = {.kind = FileFormat::Kind::libsvm},
                                     .roles = {.levels = {{"x1", {"2"}}}}}),
              HasSubstr("--levels is for tables"));
  EXPECT_THAT(error_of([] { data::convert_text({file(sizes)}, declaring("size", {"S"}), {}); }),
              HasSubstr("give it to `svrsqp fit`"));
}

TEST_F(DeclaredLevels, HoldInEveryWayOfReading) {
  const std::string text =
      file("y,x,level\n" + repeated("1,2,k0\n0,3,k1\n1,5,\n0,,gone\n1,7,k2\n", 900) + "0,1,late\n");
  ReadOptions options = declaring("level", {"late", "k2", "NA", "k0", "k1"});
  options.roles.missing = ColumnRoles::Missing::drop;
  EXPECT_THAT(reading_in_every_way(text, options).front(),
              HasSubstr("level[k2] level[NA] level[k0] level[k1]"));
}

}  // namespace
}  // namespace svrsqp::testing
