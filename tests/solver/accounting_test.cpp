#include "solver/published.hpp"

namespace svrsqp::testing {
namespace {

using ::testing::ElementsAre;

std::vector<double> logged_epochs(const Options& options) {
  const Result result = solve(small_problem(), options);
  std::vector<double> epochs;
  epochs.reserve(result.history.size());
  for (const Iteration& row : result.history) epochs.push_back(row.epochs);
  EXPECT_EQ(result.status, Status::budget_exhausted);
  EXPECT_EQ(result.epochs, epochs.back());
  return epochs;
}

// With N = 96 and b = 12, S is 4 and a step costs a quarter of an epoch.
TEST(Epochs, AnOuterIterationCostsASnapshotAndTwoBatchesAStep) {
  for (const Method method : {Method::svr_sqp_a, Method::svr_sqp_c, Method::sto_subgrad_vr}) {
    EXPECT_THAT(logged_epochs({.method = method, .epochs = 6, .batch_size = 12}), ElementsAre(0, 2, 4, 6));
    EXPECT_THAT(logged_epochs({.method = method, .epochs = 3, .batch_size = 12, .inner_iterations = 2}),
                ElementsAre(0, 1.5, 3));
  }
}

TEST(Epochs, TheBudgetCutsAnInnerLoopShort) {
  EXPECT_THAT(logged_epochs({.method = Method::svr_sqp_a, .epochs = 3.6, .batch_size = 12}),
              ElementsAre(0, 2, 3.5));
}

TEST(Epochs, ASnapshotWithNoStepAfterItIsNotCharged) {
  EXPECT_THAT(logged_epochs({.method = Method::svr_sqp_a, .epochs = 3.1, .batch_size = 12}),
              ElementsAre(0, 2));
  EXPECT_THAT(logged_epochs({.method = Method::svr_sqp_a, .epochs = 0}), ElementsAre(0));
}

TEST(Epochs, StoSqpPaysForOneBatchAStepAndLogsEachEpoch) {
  EXPECT_THAT(logged_epochs({.method = Method::sto_sqp, .epochs = 2.6, .batch_size = 12}),
              ElementsAre(0, 1, 2, 2.5));
  EXPECT_THAT(logged_epochs({.method = Method::sto_sqp, .epochs = 3, .batch_size = 72}),
              ElementsAre(0, 1.5, 2.25, 3));
}

TEST_P(EachMethod, LogsTheErrorsOfEachIterate) {
  problem.constraints.push_back(unit_sphere());
  const Trace trace(problem, options);
  const std::vector<Iteration>& rows = trace.result.history;
  ASSERT_EQ(rows.size(), trace.iterates.size());
  EXPECT_EQ(trace.result.method, GetParam());
  EXPECT_EQ(trace.result.epochs, 30);
  EXPECT_NEAR(trace.iterates[0].norm(), 0.1, 1e-15);
  for (Index k = 0; k < std::ssize(rows); ++k) {
    const KktResidual kkt = kkt_residual(problem, trace.iterates[k]);
    EXPECT_EQ(rows[k].number, k);
    EXPECT_NEAR(rows[k].objective, kkt.objective, 1e-11);
    EXPECT_NEAR(rows[k].feasibility, kkt.feasibility, 1e-11);
    EXPECT_NEAR(rows[k].stationarity, kkt.stationarity, 1e-11);
    EXPECT_TRUE(k == 0 ? std::isnan(rows[k].step_size) : rows[k].step_size > 0);
  }
  EXPECT_LE(distance(trace.result.multipliers, audit(problem, trace.result).multipliers), 1e-10);
}

TEST(BestIterate, IsTheMostStationaryOfTheFeasibleOnes) {
  const Trace trace(small_problem(), {.method = Method::sto_sqp, .batch_size = 2});
  const auto& rows = trace.result.history;
  const auto best = std::ranges::min_element(
      rows, {}, [](const Iteration& row) { return std::pair(row.feasibility > 1e-6, row.stationarity); });
  ASSERT_LE(best->feasibility, 1e-6);
  ASSERT_NE(best->number, rows.back().number);
  EXPECT_EQ(distance(trace.result.x, trace.iterates[best->number]), 0);
}

TEST(BestIterate, IsTheMostFeasibleIfNoneIsFeasible) {
  const Trace trace(small_problem(), {.method = Method::sto_subgrad_vr, .epochs = 100, .step_size = 0.01});
  const auto& rows = trace.result.history;
  const auto best = std::ranges::min_element(rows, {}, &Iteration::feasibility);
  ASSERT_GT(best->feasibility, 1e-6);
  ASSERT_NE(best->number, rows.back().number);
  EXPECT_EQ(distance(trace.result.x, trace.iterates[best->number]), 0);
}

TEST_P(EachMethod, StopsAtASolutionUnlessTheToleranceIsZero) {
  problem = {mean_squared_distance(Matrix{{1, 0}}), {unit_sphere()}, Vector{{1, 0}}};
  const Result stopped = solve(problem, options);
  EXPECT_EQ(stopped.status, Status::converged);
  EXPECT_EQ(stopped.epochs, 0);

  options.tol = 0;
  const Result whole = solve(problem, options);  // Every direction is 0
  EXPECT_EQ(whole.status, Status::budget_exhausted);
  EXPECT_EQ(whole.epochs, 30);
  EXPECT_EQ(audit(problem, whole).stationarity, 0);
}

TEST_P(EachMethod, GivesTheSameBitsForTheSameSeed) {
  RandomData random(2);
  problem = make_problem(random.classification(3000, 6), {.constraints = {"sum(coef^2) = 1"}});
  options.epochs = 4;
  options.threads = 3;
  const Vector first = Trace(problem, options).iterates.back();
  EXPECT_EQ(distance(Trace(problem, options).iterates.back(), first), 0);
  options.seed = 1;
  EXPECT_GT(distance(Trace(problem, options).iterates.back(), first), 0);
}

/// x₀ + x₁ = 0.5, with the 0.5 as its limit.
class CountedSum final : public Constraints {
 public:
  Index count() const override { return 1; }
  bool is_linear() const override { return true; }
  void limits(Vector& lower, Vector& upper) const override { lower[0] = upper[0] = 0.5; }
  void evaluate(const Vector& x, Vector& values) override { values[0] = x[0] + x[1]; }
  void jacobian(const Vector& /*x*/, Matrix& jacobian) override {
    jacobian(0, 0) = jacobian(0, 1) = 1;
    ++jacobians;
  }

  int jacobians = 0;
};

TEST_P(EachMethod, EvaluatesAConstantJacobianOnce) {
  for (const bool alone : {true, false}) {
    const auto sum = std::make_shared<CountedSum>();
    problem.constraints = {sum};
    if (!alone) problem.constraints.push_back(unit_sphere());
    const Result result = solve(problem, options);
    EXPECT_EQ(sum->jacobians, 1);
    EXPECT_NEAR(result.constraint_values[0], result.x[0] + result.x[1], 1e-14);
    audit(problem, result);
  }
}

}  // namespace
}  // namespace svrsqp::testing
