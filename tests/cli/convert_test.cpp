#include <fmt/format.h>

#include "command.hpp"
#include "support/shared_data.hpp"

namespace svrsqp::testing {
namespace {

using ::testing::HasSubstr;
using ::testing::StartsWith;

using Convert = Command;

TEST_F(Convert, TheFileFitsAndPredictsAsItsTextDoes) {
  const Outcome outcome = run("convert - rows.svr <data");
  EXPECT_EQ(outcome.status, 0);
  EXPECT_THAT(outcome.err, StartsWith("Converted 120 rows and 3 columns"));
  const std::string rule = " --constraint 'sum(coef^2) = 1'";
  const Json text = converged_fit("data --model model" + rule);
  EXPECT_EQ(converged_fit("rows.svr" + rule).at("coefficients"), text.at("coefficients"));
  EXPECT_NEAR(converged_fit("rows.svr --memory 0" + rule).at("objective").get<double>(),
              text.at("objective").get<double>(), 1e-10);
  EXPECT_EQ(run("predict model rows.svr").out, run("predict model data").out);
}

TEST_F(Convert, EveryMethodRunsOnRowsThatStayInTheFile) {
  run("convert data rows.svr");
  for (const char* method : {"svr-sqp-a", "svr-sqp-c", "sto-sqp", "sto-subgrad-vr"}) {
    const auto objective = [&](const char* data) {
      const Outcome outcome = run(
          fmt::format("fit {} --json --constraint 'sum(coef) = 1' --method {} --epochs 20", data, method));
      return Json::parse(outcome.out).at("objective").get<double>();
    };
    EXPECT_NEAR(objective("rows.svr --memory 4K"), objective("data"), 1e-9) << method;
  }
}

TEST_F(Convert, RulesOnPredictionsFindTheirColumns) {
  SVRSQP_REQUIRE_DATA();
  EXPECT_EQ(run(fmt::format("convert '{}' adult.svr", shared_data("adult.csv"))).status, 0);
  const Json fit = converged_fit(
      "adult.svr --memory 1M --target income --l2 1e-4 --constraint "
      R"('mean(prediction where sex == "Female") = mean(prediction where sex == "Male")')");
  EXPECT_NEAR(fit.at("objective").get<double>(), 0.36019781, 1e-7);
}

TEST_F(Convert, RolesHoldInAnyOrderOfTheFilesAndMustAgree) {
  folder.write("rows.csv", "y,x,w\n1,0.5,1\n2,1.5,3\n4,2,2\n3,4,5\n");
  run("convert rows.csv plain.svr");
  run("convert rows.csv weighted.svr --target y --weights w");
  run("convert rows.csv other.svr --target x --weights w");
  const auto fitted = [&](const std::string& data) {
    return converged_fit(data + " --loss squared").at("coefficients");
  };
  const Json expected = fitted("rows.csv rows.csv --target y --weights w");
  EXPECT_EQ(fitted("weighted.svr plain.svr"), expected);
  EXPECT_EQ(fitted("plain.svr weighted.svr"), expected);
  EXPECT_EQ(fitted("other.svr weighted.svr --target y"), expected);
  expect_refusal("fit weighted.svr other.svr --loss squared",
                 "other.svr: this and weighted.svr were converted with different --target");
}

TEST_F(Convert, FlagsForTextGetAWarning) {
  run("convert data rows.svr");
  EXPECT_THAT(run("fit rows.svr --skip-lines 5").err, HasSubstr("no effect on a converted file"));
}

TEST_F(Convert, AFailureLeavesTheEarlierFile) {
  run("convert data rows.svr");
  const std::string earlier = folder.read("rows.svr");
  folder.write("bad", folder.read("data") + "1 2:x\n");
  expect_refusal("convert bad rows.svr", "bad:121: ");
  EXPECT_THAT(run("convert data data rows.svr", "ulimit -f 2").err, HasSubstr("rows.svr: cannot write"));
  EXPECT_EQ(folder.read("rows.svr"), earlier);
  EXPECT_EQ(folder.names(), (std::set<std::string>{"bad", "data", "rows.svr", "stderr", "stdout"}));
}

TEST_F(Convert, MistakesAreRefused) {
  folder.write("more", "1 1:1\n");
  expect_refusal("convert data", "OUT is required");
  expect_refusal("convert data data", "would overwrite the input");
  folder.write("data.t", "1 1:1\n");
  expect_refusal("convert data more", "more: the output would replace a file that convert did not write");
  expect_refusal("convert data data.t", "data.t: the output would replace");
  expect_refusal("fit data --memory lots", "--memory is 'lots'");
  run("convert data rows.svr");
  expect_refusal("fit - <rows.svr", "from a regular file");
  folder.write("rows.svr", folder.read("rows.svr").substr(0, 1000));
  expect_refusal("fit rows.svr", "rows.svr: the file is damaged: it is cut short");
}

}  // namespace
}  // namespace svrsqp::testing
