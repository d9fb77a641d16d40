#include <cmath>

#include "command.hpp"

namespace svrsqp::testing {
namespace {

constexpr const char* bands = "km,n\n\"(0, 50]\",10\n\"(50, 100]\",20\n\"(100, 230]\",60\n,5\n";

TEST_F(Command, OrdersBandsByTheirNumbersAndKeepsTheirPositions) {
  folder.write("t", bands);
  const std::string flags = "t --target n --loss poisson --drop-first --constraint 'increasing(km[*])'";
  const Json coefficients = converged_fit(flags).at("coefficients");
  EXPECT_EQ(coefficients.begin().key(), "km[(100, 230]]");
  EXPECT_NEAR(std::exp(coefficients.at("km[(100, 230]]").get<double>()), 6, 1e-5);
  EXPECT_NEAR(std::exp(coefficients.at("km[NA]").get<double>()), 0.5, 1e-5);
  const std::string summary = run("fit " + flags + " --report r").out;
  for (const std::string& text : {summary, folder.read("r")}) {
    ASSERT_NE(text.find("km[(100, 230]]"), std::string::npos);
    EXPECT_LT(text.find("km[(50, 100]]"), text.find("km[(100, 230]]"));
  }
}

TEST_F(Command, LevelsMayHoldCommas) {
  folder.write("t", bands);
  for (const std::string levels :
       {"km=(100, 230],(50, 100], (0, 50]", R"(`km` = "(100, 230]",`(50, 100]`,NA,(0, 50])"}) {
    const Json json = converged_fit("t --target n --loss poisson --drop-first --levels '" + levels + "'");
    EXPECT_NEAR(std::exp(json.at("intercept").get<double>()), 60, 1e-4);
  }
  for (const std::string levels : {"km", "km=", "=a", "km=a,,b", "km=a,", "km=\"a"})
    expect_refusal("fit t --target n --levels '" + levels + "'", "such as size=S,M,L");
  expect_refusal("fit t --target n --levels km=a --levels km=b", "twice for column 'km'");
}

TEST_F(Command, WarnsOfAnOrderingOfPlainWords) {
  folder.write("t", "size,y\nlow,1\nmid,2\nhigh,3\n");
  const std::string flags = "t --target y --loss squared --drop-first --constraint 'increasing(size[*])'";
  EXPECT_THAT(run("fit " + flags).err,
              ::testing::HasSubstr("'high', 'low', 'mid'; declare it with --levels"));
  const Json declared = converged_fit(flags + " --levels size=low,mid,high");
  EXPECT_TRUE(declared.at("warnings").empty());
  EXPECT_NEAR(declared.at("coefficients").at("size[high]").get<double>(), 2, 1e-6);
}

}  // namespace
}  // namespace svrsqp::testing
