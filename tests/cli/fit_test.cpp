#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <svrsqp/options.hpp>
#include <svrsqp/version.hpp>

#include "command.hpp"

namespace svrsqp::testing {
namespace {

using ::testing::ContainsRegex;
using ::testing::DoubleNear;
using ::testing::Each;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::Not;
using ::testing::StartsWith;

std::vector<std::string> keys_of(const Json& object) {
  std::vector<std::string> keys;
  for (const auto& item : object.items()) keys.push_back(item.key());
  return keys;
}

std::vector<double> coefficients_of(const Json& json) {
  std::vector<double> values;
  for (const Json& value : json.at("coefficients")) values.push_back(value);
  return values;
}

TEST_F(Command, PrintsItsVersion) {
  const Outcome outcome = run("--version");
  EXPECT_EQ(outcome.status, 0);
  EXPECT_EQ(outcome.out, fmt::format("svrsqp {}\n", version()));
}

TEST_F(Command, HelpHasExamplesAndEverySolverOption) {
  EXPECT_THAT(run("--help").out, HasSubstr("Examples:"));
  const Outcome outcome = run("fit --help");
  EXPECT_EQ(outcome.status, 0);
  EXPECT_THAT(outcome.out, HasSubstr("Examples:"));
  for (OptionDescription option : describe_options()) {
    std::ranges::replace(option.name, '_', '-');
    EXPECT_THAT(outcome.out, HasSubstr("--" + option.name + " " + option.value_name));
  }
}

TEST_F(Command, JsonHasItsKeysInOrder) {
  const Json json = converged_fit("data --no-intercept --constraint 'sum(coef) = 1'");
  EXPECT_THAT(keys_of(json),
              ElementsAre("status", "message", "warnings", "method", "objective", "feasibility",
                          "stationarity", "epochs", "seconds", "intercept", "coefficients",
                          "intercept_standard_error", "standard_errors", "constraints"));
  EXPECT_THAT(keys_of(json.at("seconds")), ElementsAre("read", "solve"));
  EXPECT_THAT(keys_of(json.at("coefficients")), ElementsAre("x1", "x2", "x3"));
  EXPECT_THAT(keys_of(json.at("constraints").at(0)),
              ElementsAre("source", "row", "value", "multiplier", "active"));
  EXPECT_EQ(json.at("status"), "converged");
  EXPECT_EQ(json.at("method"), to_string(Options{}.method));
  EXPECT_TRUE(json.at("intercept").is_null());
}

TEST_F(Command, JsonDescribesAKktPoint) {
  folder.write("rows.csv", "1,0,-1,0.25\n");
  const Json json = converged_fit("data --l2 0.01 --constraint 'sum(coef^2) = 1' --equalities rows.csv");
  const std::vector<double> x = coefficients_of(json);
  const double intercept = json.at("intercept");
  const double sphere = json.at("constraints").at(0).at("multiplier");
  const double plane = json.at("constraints").at(1).at("multiplier");
  const double squared_norm = x[0] * x[0] + x[1] * x[1] + x[2] * x[2];

  const auto count = static_cast<double>(rows.size());
  double objective = 0.01 / 2 * squared_norm;
  std::array<double, 4> residual{plane, 0, -plane, 0};
  for (int j = 0; j < 3; ++j) residual[j] += (0.01 + 2 * sphere) * x[j];
  for (const auto& [y, a] : rows) {
    const double margin = y * (a[0] * x[0] + a[1] * x[1] + a[2] * x[2] + intercept);
    const double slope = -y / (1 + std::exp(margin)) / count;
    objective += std::log1p(std::exp(-margin)) / count;
    for (int j = 0; j < 3; ++j) residual[j] += slope * a[j];
    residual[3] += slope;
  }
  EXPECT_THAT(residual, Each(DoubleNear(0, 2e-8)));
  EXPECT_NEAR(squared_norm, 1, 2e-8);
  EXPECT_NEAR(x[0] - x[2], 0.25, 2e-8);
  EXPECT_NEAR(json.at("objective").get<double>(), objective, 1e-12);
}

TEST_F(Command, ConstraintsTakeOneValueEachAndMayStartWithAMinus) {
  folder.write("rules", "# a comment\nx3 = 0.5\n");
  const Json json = converged_fit("--constraint '-x1 = 1' --constraint=x2=2 --constraints rules data");
  EXPECT_THAT(coefficients_of(json),
              ElementsAre(DoubleNear(-1, 1e-7), DoubleNear(2, 1e-7), DoubleNear(0.5, 1e-7)));
  EXPECT_EQ(json.at("constraints").at(0).at("source"), "-x1 = 1");
}

TEST_F(Command, PositiveChoosesTheClassAndFeaturesWidensTheData) {
  const std::vector<double> usual = coefficients_of(converged_fit("data --l2 0.1"));
  EXPECT_THAT(coefficients_of(converged_fit("data --l2 0.1 --positive -1 --features 4 --loss logistic")),
              ElementsAre(DoubleNear(-usual[0], 1e-6), DoubleNear(-usual[1], 1e-6),
                          DoubleNear(-usual[2], 1e-6), DoubleNear(0, 1e-6)));
}

TEST_F(Command, StartsWhereItIsTold) {
  const Json first = converged_fit("data");
  const std::vector<double> x = coefficients_of(first);
  folder.write("start",
               fmt::format("{}, {}\n{} {}\n", x[0], x[1], x[2], first.at("intercept").get<double>()));
  EXPECT_LT(converged_fit("data --start start").at("epochs"), first.at("epochs").get<double>() / 2);
}

TEST_F(Command, StandardInputAndSeveralFilesAreRowsOfOneDataSet) {
  folder.write("twice", folder.read("data") + folder.read("data"));
  EXPECT_EQ(coefficients_of(converged_fit("data - <data")), coefficients_of(converged_fit("twice")));
}

TEST_F(Command, KeepsTheResultAndTheLogApart) {
  const Outcome outcome = run("fit data --epochs 5000 --constraint 'sum(coef) = 1'");
  EXPECT_EQ(outcome.status, 0);
  EXPECT_THAT(outcome.out, ContainsRegex("Status +converged"));
  EXPECT_THAT(outcome.out, Not(HasSubstr("iter ")));
  EXPECT_THAT(outcome.err, StartsWith("Read 120 rows of 3 columns"));
  EXPECT_THAT(outcome.err, ContainsRegex("iter +epochs"));
  EXPECT_THAT(outcome.err, Not(HasSubstr("\r")));
  EXPECT_EQ(run("fit data --epochs 5000 --quiet").err, "");
}

TEST_F(Command, ThinsTheTableButNotTheTrace) {
  const Outcome outcome = run("fit data --method sto-sqp --epochs 333 --trace trace.csv");
  const std::vector<std::string> trace = lines_of(folder.read("trace.csv"));
  ASSERT_GT(trace.size(), 300U);
  EXPECT_EQ(trace[0], "epochs,seconds,objective,feasibility,stationarity,step_size,merit_parameter");
  EXPECT_THAT(trace[1], HasSubstr(",,"));  // The start has no step size
  for (const std::string& line : trace) EXPECT_EQ(std::ranges::count(line, ','), 6) << line;
  EXPECT_LT(lines_of(outcome.err).size(), 50U);
  EXPECT_THAT(outcome.err, ContainsRegex(fmt::format("\n +{} [^\n]*\n\n", trace.size() - 2)));
}

TEST_F(Command, TraceSharesStandardOutputWithTheResult) {
  for (const std::string path : {"-", "/dev/stdout"}) {
    const Outcome outcome = run("fit data --trace " + path);
    EXPECT_THAT(outcome.out, StartsWith("epochs,seconds,"));
    EXPECT_THAT(outcome.out, HasSubstr("\nStatus"));
  }
}

TEST_F(Command, ExitsWithOneAndAResultWhenItDoesNotConverge) {
  const Outcome short_run = run("fit data --json --epochs 2 --trace trace.csv");
  EXPECT_EQ(short_run.status, 1);
  EXPECT_EQ(Json::parse(short_run.out).at("status"), "budget_exhausted");
  EXPECT_GE(lines_of(folder.read("trace.csv")).size(), 2U);

  const Outcome impossible = run("fit data --json --constraint 'x1 + x2 = 1' --constraint 'x1 + x2 = 2'");
  EXPECT_EQ(impossible.status, 1);
  EXPECT_GE(Json::parse(impossible.out).at("feasibility"), 0.49);
}

}  // namespace
}  // namespace svrsqp::testing
