#include <fmt/format.h>

#include "command.hpp"
#include "support/shared_data.hpp"

namespace svrsqp::testing {
namespace {

using ::testing::HasSubstr;

class RealTables : public Command {
 protected:
  void SetUp() override { SVRSQP_REQUIRE_DATA(); }

  static std::string quoted(const std::string& name) { return fmt::format("'{}'", shared_data(name)); }

  const std::string census_columns =
      "age,workclass,fnlwgt,education,education-num,marital-status,occupation,relationship,race,sex,"
      "capital-gain,capital-loss,hours-per-week,native-country,income";
  const std::string claims = quoted("freMTPL2freq.csv.gz") +
                             " --target ClaimNb --loss poisson --exposure Exposure --ignore IDpol "
                             "--categorical VehPower --l2 1e-6";
};

// The objectives here are those of SciPy's SLSQP, run to its limit.
TEST_F(RealTables, TheCensusFitsAndPredictsInEitherForm) {
  const Json clean = converged_fit(quoted("adult.csv") + " --target income --l2 1e-4");
  EXPECT_NEAR(clean.at("objective").get<double>(), 0.31744893, 1e-7);
  EXPECT_EQ(clean.at("coefficients").size(), 108U);
  const Json raw = converged_fit(quoted("adult.data") + " --target income --l2 1e-4 --model m --columns " +
                                 census_columns);
  EXPECT_EQ(raw.at("coefficients"), clean.at("coefficients"));
  EXPECT_THAT(run("predict m " + quoted("adult.csv")).err, HasSubstr("accuracy 0.8530"));

  const Outcome test = run("predict m " + quoted("adult.test"));
  EXPECT_EQ(test.status, 0);
  EXPECT_EQ(lines_of(test.out).size(), 1 + 16281U);
  EXPECT_THAT(test.err, HasSubstr("so there is no accuracy"));
}

TEST_F(RealTables, ClaimCountsWithAnExposure) {
  const Json json = converged_fit(claims);
  EXPECT_NEAR(json.at("objective").get<double>(), 0.20894651, 1e-7);
  EXPECT_EQ(json.at("coefficients").size(), 57U);
}

TEST_F(RealTables, ClaimCountsThatRiseWithPower) {
  const Json json = converged_fit(claims + " --constraint 'increasing(VehPower[*])'");
  EXPECT_NEAR(json.at("objective").get<double>(), 0.20903552, 1e-7);
  int active = 0;
  for (const Json& row : json.at("constraints")) active += row.at("active").get<bool>() ? 1 : 0;
  EXPECT_EQ(json.at("constraints").size(), 11U);
  EXPECT_EQ(active, 9);
  const auto effect = [&](int level) -> double {
    return json.at("coefficients").at(fmt::format("VehPower[{}]", level));
  };
  for (int level = 4; level < 15; ++level) EXPECT_LE(effect(level), effect(level + 1) + 1e-12);
}

TEST_F(RealTables, ASparseLogContrast) {
  const Json json =
      converged_fit(quoted("crohn_log.csv") + " --target crohn --l1 0.05 --constraint 'sum(coef) = 0'");
  EXPECT_NEAR(json.at("objective").get<double>(), 0.53995757, 1e-7);
  int used = 0;
  for (const Json& value : json.at("coefficients")) used += value.get<double>() != 0 ? 1 : 0;
  EXPECT_EQ(used, 18);
}

// From the GLM of statsmodels 0.15 with var_weights and an offset, and for Huber from SciPy 1.17: BFGS on
// scipy.special.huber, then a root of the gradient.
TEST_F(RealTables, EveryLossMatchesItsReferenceWithWeightsAndOffsets) {
  const struct {
    const char* flags;
    std::array<double, 4> expected;  // age, sex[Male], the third feature and the intercept
    const char* third = "capital-loss";
  } cases[] = {
      {"logistic --target income --ignore hours-per-week,capital-gain --exposure",
       {0.04195457319, 1.239791759, 0.0006282848503, -6.11790397}},
      {"tweedie --tweedie-power 1.3 --target capital-gain --ignore capital-loss,income --exposure",
       {0.04147882294, 0.4734764352, 0.03710367401, 0.9150443774},
       "hours-per-week"},
      {"squared --target hours-per-week --ignore income,capital-gain --offset",
       {0.03540046238, 5.527098941, 0.0008695909736, 25.13294047}},
      {"huber --huber-threshold 5 --target hours-per-week --ignore income,capital-gain --offset",
       {0.03869814203, 3.343845008, 0.0004093893852, 26.78240042}},
      {"poisson --target hours-per-week --ignore income,capital-gain --exposure",
       {0.0001573963907, 0.1403444834, -1.792716992e-05, 1.290565276}},
      {"gamma --target hours-per-week --ignore income,capital-gain --exposure",
       {0.002307775684, 0.1717766405, -2.874209656e-05, 1.29194246}},
  };
  for (const auto& [flags, expected, third] : cases) {
    const Json json = converged_fit(
        fmt::format("{} --loss {} education-num --weights fnlwgt --drop-first "
                    "--ignore workclass,education,marital-status,occupation,relationship,race,native-country",
                    quoted("adult.csv"), flags));
    const Json& found = json.at("coefficients");
    const std::array<double, 4> actual{found.at("age"), found.at("sex[Male]"), found.at(third),
                                       json.at("intercept")};
    for (int j = 0; j < 4; ++j)
      EXPECT_NEAR(actual[j] / expected[j], 1, 1e-6) << flags << ", coefficient " << j;
  }
}

}  // namespace
}  // namespace svrsqp::testing
