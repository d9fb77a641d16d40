#include <svrsqp/table.hpp>

#include "data/reading.hpp"

namespace svrsqp::testing {
namespace {

class TableWarnings : public FileTest {
 protected:
  static std::string warnings_of(const std::string& text) {
    const Dataset data = read_dataset({file(text)}, {.roles = {.target = "y"}});
    return fmt::format("{}", fmt::join(data.summary().warnings, "\n"));
  }

  static std::string warnings_of_levels(const std::string& first, const std::string& second) {
    return warnings_of(fmt::format("town,y\n{},1\n{},2\n", first, second));
  }
};

TEST_F(TableWarnings, NameLevelsThatLookAlike) {
  const std::pair<const char*, const char*> cases[] = {{"S\u00e8te", "Se\u0300te"},
                                                       {"\u00e9", "e\u0301"},
                                                       {"SÈTE", "Sète"},
                                                       {"Straße", "STRASSE"},
                                                       {"\uff21", "A"},
                                                       {"\uff76", "\u30ab"},
                                                       {"New York", "New  York"},
                                                       {"New York", "New\u00a0York"},
                                                       {"New York", "NewYork"},
                                                       {"Ulm", "Ulm\u200b"},
                                                       {"Ulm", "U\u00adlm"},
                                                       {"Ulm", "Ulm\u3000"},
                                                       {"d'Or", "d\u2019Or"},
                                                       {"5-9", "5\u20139"}};
  for (const auto& [first, second] : cases)
    EXPECT_THAT(warnings_of_levels(first, second), HasSubstr("count as different values")) << second;
  EXPECT_THAT(warnings_of_levels("S\u00e8te", "Se\u0300te"), HasSubstr("their Unicode characters differ"));
}

TEST_F(TableWarnings, SpareLevelsThatDiffer) {
  const std::pair<const char*, const char*> cases[] = {
      {"a", "A"}, {"Sete", "Sète"}, {"E1 11", "E11 1"}, {"A+", "A-"}, {"東京", "京都"}};
  for (const auto& [first, second] : cases) EXPECT_EQ(warnings_of_levels(first, second), "");
}

TEST_F(TableWarnings, FindRowsOfTotals) {
  EXPECT_EQ(warnings_of("shop,a,y\nn,1.5,2\ns,-4,3\nTotal,-2.5,5\n"),
            "f:4: this row looks like a total, as it holds the sum of the others in 'a', 'y'; it is fitted "
            "unless you remove it");
  const std::pair<const char*, const char*> cases[] = {
      {"shop,a,y\nn,1,2\nAll,7,9\ns,2,3\nn,4,4\n", "f:3: this row looks"},
      {"shop,a,y\nn,10.1,2\ns,20.1,4\nGRAND TOTAL:,30.3,3\n", "f:4: this row looks"},
      {"shop,a,y\nn,1,2\ns,2,3\nn,4,4\n,7,9\n", "f:5: this row looks"},
      {"a,y\n7,9\n1,2\n2,3\n4,4\n", "f:2: this row looks"},
      {"a,y\n1,1\n1,2\n1,3\n1,4\n1,5\n1,6\n1,7\n1,8\n1,36\n", "f:10: this row looks"},
      {"shop,y\nn,1\nn,2\nn,1\nn Total,4\ns,3\ns,4\ns,1\ns Total,8\nGrand Total,12\n",
       "f:5: this row and 2 more"}};
  for (const auto& [text, start] : cases) EXPECT_THAT(warnings_of(text), StartsWith(start)) << text;
}

TEST_F(TableWarnings, SpareRowsThatAddUpByChance) {
  for (const char* text :
       {"a,y\n1,1\n2,2\n3,3\n", "a,y\n1,5\n2,1\n3,2\n6,4\n", "brand,a,y\nEsso,1,2\nShell,2,3\nTotal,2,4\n",
        "kind,dose,y\npartial,1,2\npartial,2,3\ntotal,1,5\ntotal,2,7\n"}) {
    EXPECT_EQ(warnings_of(text), "") << text;
  }
  EXPECT_EQ(warnings_of("a,y\n" + repeated("1,1\n-1,-1\n", 20) + "1,1\n1,1\n"), "");
}

TEST_F(TableWarnings, SpareASeriesThatDoubles) {
  std::string rising = "a,y\n";
  std::string falling = rising;
  for (int k = 0; k < 24; ++k) {
    rising += fmt::format("{},{}\n", 3 << k, 1 << k);
    falling += fmt::format("{},{}\n", 3 << (23 - k), 1 << (23 - k));
    EXPECT_EQ(warnings_of(rising), "") << k;
    EXPECT_EQ(warnings_of(falling), "") << k;
  }
  reading_in_every_way(file(rising), {.roles = {.target = "y"}});
}

TEST_F(TableWarnings, FindTotalsInEveryWayOfReading) {
  for (const char* label : {"Total", "n"}) {
    const std::string text = file("shop,a,y\n" + repeated("n,1,2\ns,3,0.5\n", 2000) + label + ",8000,5000\n");
    EXPECT_THAT(reading_in_every_way(text, {.roles = {.target = "y"}}).front(),
                HasSubstr("f:4002: this row looks like a total"));
  }
  const Dataset data = make_dataset(
      {{.name = "a", .numbers = {1, 2, 4, 7}}, {.name = "y", .numbers = {2, 3, 4, 9}}}, {.target = "y"});
  EXPECT_THAT(data.summary().warnings, ElementsAre(StartsWith("row 4: this row looks like a total")));
}

}  // namespace
}  // namespace svrsqp::testing
