#include <fmt/format.h>

#include <cmath>

#include "command.hpp"

namespace svrsqp::testing {
namespace {

using ::testing::HasSubstr;
using ::testing::StartsWith;

// With a coefficient for each region, the predictions are the regions' shares: 1/4 and 2/3.
constexpr const char* sales = "id,region,sold\n1,n,no\n2,n,no\n3,n,no\n4,n,yes\n5,s,yes\n6,s,yes\n7,s,no\n";
constexpr const char* sales_model = "sales.csv --target sold --ignore id --drop-first --model model.json";

TEST_F(Command, SaysWhatItReadOfATable) {
  folder.write("t.csv", ";y;a, b;g;w;z\n0;u;1,5;1;1;0\n1;v;NA;2;1;0\n2;v;2,5;2;1;0\n3;u;3;2;2;0\n");
  const Outcome outcome =
      run("fit t.csv --target y --categorical g --ignore 'z, `z`' --weights w --missing drop --l2 1 "
          "--positive u");
  EXPECT_EQ(outcome.status, 0);
  for (const char* text :
       {"Read 3 rows of a semicolon-separated table with decimal commas (3 coefficients)",
        "Numeric      a, b\n", "Categorical  g (2 levels)\n", "Weights      w\n",
        "Positive     label u, in 2 rows\n", "Dropped      1 row with a missing value, column 1"}) {
    EXPECT_THAT(outcome.err, HasSubstr(text));
  }
}

TEST_F(Command, FormatFlagsOverrideEachGuessInBothCommands) {
  folder.write("t", "a:b:c\n1,5:\xb1:3\n2,5:\xb1:5\n0,5:b:0\n");
  const std::string flags =
      " --format table --separator : --decimal , --encoding latin2 --skip-lines 1 --no-header --columns "
      "x,g,y";
  const Json json = converged_fit("t --target y --loss squared --no-intercept --model m" + flags);
  EXPECT_NEAR(json.at("coefficients").at("x").get<double>(), 2, 1e-6);
  EXPECT_TRUE(json.at("coefficients").contains("g[ą]"));
  EXPECT_NEAR(std::stod(lines_of(run("predict m t" + flags).out).at(2)), 5, 1e-6);
}

TEST_F(Command, PredictsEachRowByColumnName) {
  folder.write("sales.csv", sales);
  converged_fit(sales_model);
  EXPECT_THAT(run("predict model.json sales.csv").err, StartsWith("Predicted 7 rows: accuracy 0.7143, mean"));

  folder.write("new.csv", "note;region\nx;s\ny;west\nz;n\n");
  const Outcome outcome = run("predict model.json - --quiet --output out.csv <new.csv");
  EXPECT_EQ(outcome.status, 0);
  EXPECT_EQ(outcome.out, "");
  EXPECT_EQ(outcome.err,
            "svrsqp: warning: column 'region': 1 row has a level unseen in training, which counts as 0: "
            "'west' (1)\n");
  const std::vector<std::string> lines = lines_of(folder.read("out.csv"));
  ASSERT_EQ(lines.size(), 4U);
  EXPECT_EQ(lines[0], "prediction,label");
  EXPECT_NEAR(std::stod(lines[1]), 2.0 / 3, 1e-7);
  EXPECT_NEAR(std::stod(lines[3]), 0.25, 1e-7);
  EXPECT_TRUE(lines[1].ends_with(",yes") && lines[3].ends_with(",no"));
}

TEST_F(Command, PredictsLibsvmOfAnyWidth) {
  const Json json = converged_fit("data --no-intercept --model m");
  folder.write("test", "1 2:2 9:1\n-1\n");
  const Outcome outcome = run("predict m test");
  const std::vector<std::string> lines = lines_of(outcome.out);
  EXPECT_DOUBLE_EQ(std::stod(lines.at(1)),
                   1 / (1 + std::exp(-2 * json.at("coefficients").at("x2").get<double>())));
  EXPECT_EQ(lines.at(2), "0.5,-1");
  EXPECT_THAT(outcome.err, HasSubstr("index 9 is not in the model"));
}

TEST_F(Command, KeepsARowThatMissesANumberAndDefusesFormulas) {
  folder.write("t.csv", "x,y\n-1,\"=SUM(1,\"\"2\"\")\"\n1,@home\n");
  folder.write("new.csv", "id,x\na,-1\nb,\nc,1\n");
  converged_fit("t.csv --target y --l2 0.1 --model m");
  const Outcome outcome = run("predict m new.csv");
  const std::vector<std::string> lines = lines_of(outcome.out);
  ASSERT_EQ(lines.size(), 4U);
  EXPECT_TRUE(lines[1].ends_with(R"x(,"'=SUM(1,""2"")")x")) << lines[1];
  EXPECT_EQ(lines[2], "NA,NA");
  EXPECT_TRUE(lines[3].ends_with(",'@home")) << lines[3];
  EXPECT_THAT(outcome.err, HasSubstr("the first is new.csv:3"));
}

TEST_F(Command, StartsFromAModelByName) {
  folder.write("t.csv", "a,b,y\n1,0,1\n0,1,3\n1,1,5\n2,0,1\n");
  folder.write("swapped.csv", "y,b,a\n1,0,1\n3,1,0\n5,1,1\n1,0,2\n");
  EXPECT_GT(converged_fit("t.csv --target y --loss poisson --model m").at("epochs"), 2);
  EXPECT_EQ(converged_fit("swapped.csv --target y --loss poisson --start m --model m").at("epochs"), 0);
  expect_refusal("fit data --start m", "--start is a model that shares no coefficient");
}

TEST_F(Command, PredictLeavesItsOutputAloneOnAnyError) {
  converged_fit("data --model m");
  std::string late_fault;
  for (int i = 0; i < 9000; ++i) late_fault += "1 1:1\n";
  folder.write("broken", late_fault + "1 3:\n");
  folder.write("out.csv", "old");
  expect_refusal("predict m broken --output out.csv", "broken:9001");
  expect_refusal("predict data m --output out.csv", "data: this is not a model file");
  expect_refusal("predict m", "svrsqp predict --help");
  expect_refusal("predict m data --output m", "would overwrite the input");
  expect_refusal("predict m data >/dev/full", "standard output: cannot write");
  expect_refusal("fit data --model out.csv --trace ./out.csv", "would overwrite the output");
  expect_refusal("fit data --model data", "would overwrite the input");
  EXPECT_EQ(folder.read("out.csv"), "old");
  EXPECT_EQ(folder.names().size(), 6U);
}

TEST_F(Command, NamesTheTableFlagWithABadValue) {
  for (const std::string flag :
       {"--missing keep", "--format xml", "--separator ab", "--decimal x", "--skip-lines -1", "--ignore a,,b",
        "--columns '`a'", "--target ''", "--tweedie-power 1", "--huber-threshold 0"}) {
    expect_refusal("fit data " + flag, fmt::format("error: {} is", flag.substr(0, flag.find(' '))));
  }
  folder.write("t.csv", "x,y\n1,2\n\n2,-1\n");
  expect_refusal("fit t.csv --target y --loss poisson", "t.csv:4: the target is -1");
}

}  // namespace
}  // namespace svrsqp::testing
