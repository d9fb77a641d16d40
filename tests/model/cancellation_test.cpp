// What a fit returns when it is cut short.

#include <gmock/gmock.h>

#include <algorithm>
#include <svrsqp/fit.hpp>

#include "support/problems.hpp"

namespace svrsqp::testing {
namespace {

TEST(CutShort, AFitReturnsItsFeasibleIterateOfLowestObjective) {
  const Dataset data = RandomData(8).classification(300, 6);
  for (const double epochs : {2.0, 3.0, 4.0}) {
    const Result result =
        fit(data, {.constraints = {"x1 + x2 = 1", "x3 >= x4"}}, {.tol = 0, .epochs = epochs}).result;
    ASSERT_EQ(result.status, Status::budget_exhausted);
    double lowest = HUGE_VAL;
    for (const Iteration& row : result.history) {
      if (row.feasibility <= 1e-12) lowest = std::min(lowest, row.objective);
    }
    EXPECT_EQ(result.objective, lowest);
  }
}

// The flag is set at the start's row of the log, so the first subproblem is the only place left to notice it.
TEST(CutShort, InsideASubproblem) {
  const Dataset data = RandomData(8).classification(1500, 700);
  std::atomic<bool> flag = false;
  const auto set_flag = [&](const Iteration& /*row*/, const Vector& /*x*/) {
    flag = true;
    return Action::proceed;
  };
  const Result result =
      fit(data, {.constraints = {"increasing(coef)"}}, {.callback = set_flag, .interrupt = &flag}).result;
  EXPECT_EQ(result.status, Status::interrupted);
  EXPECT_EQ(result.history.size(), 1);
  EXPECT_TRUE(result.x.allFinite());
}

TEST(CutShort, InTheStandardErrorsKeepsTheModel) {
  const Dataset data = RandomData(8).classification(3000, 200);
  const ModelSpec model{.standard_errors = Covariance::model};
  const Fit whole = fit(data, model, {.threads = 1});
  std::atomic<bool> flag = false;
  const auto set_flag_at_the_end = [&](const Iteration& row, const Vector& /*x*/) {
    flag = row.number == whole.result.history.back().number;
    return Action::proceed;
  };
  const Fit cut = fit(data, model, {.threads = 1, .callback = set_flag_at_the_end, .interrupt = &flag});
  EXPECT_EQ(cut.result.status, Status::interrupted);
  EXPECT_EQ(cut.coefficients, whole.coefficients);
  EXPECT_TRUE(cut.standard_errors.value_or(StandardErrors{}).coefficients.array().isNaN().all());
}

}  // namespace
}  // namespace svrsqp::testing
