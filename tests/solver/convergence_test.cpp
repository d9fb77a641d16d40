#include "solver/published.hpp"
#include "support/shared_data.hpp"

namespace svrsqp::testing {
namespace {

Result expect_solved(const Problem& problem, const Options& options) {
  Result result = solve(problem, options);
  EXPECT_EQ(result.status, Status::converged) << result.message;
  const KktResidual kkt = audit(problem, result);
  EXPECT_LE(kkt.feasibility, options.tol);
  EXPECT_LE(kkt.stationarity, options.tol);
  return result;
}

TEST(Convergence, VarianceReductionReachesTheToleranceWithSmallBatches) {
  Problem problem = small_problem();
  for (const auto& block : {problem.constraints[0], unit_sphere()}) {
    problem.constraints = {block};
    expect_solved(problem, {.method = Method::svr_sqp_a, .epochs = 3000, .batch_size = 8});
    expect_solved(problem, {.method = Method::svr_sqp_c, .epochs = 3000, .batch_size = 8});
  }
}

TEST_P(EachSqpMethod, TakesAllRowsIfTheBatchIsLarger) {
  options.epochs = 2e4;
  options.batch_size = 96;
  const Result whole = expect_solved(problem, options);
  options.batch_size = 1000;
  const Result larger = solve(problem, options);
  EXPECT_EQ(distance(larger.x, whole.x), 0);
  EXPECT_TRUE(whole.warnings.empty());
  ASSERT_EQ(larger.warnings.size(), 1U);
  EXPECT_THAT(larger.warnings[0], HasSubstr("the batch size 1000 is above the number of rows"));
}

TEST_P(EachSqpMethod, ProjectsASinglePointOntoTheSphere) {
  problem = {mean_squared_distance(Matrix{{3, 4}}), {unit_sphere()}, Vector{{1, 1}}};
  options.epochs = 3000;
  const Result result = expect_solved(problem, options);
  EXPECT_LE(distance(result.x, Vector{{0.6, 0.8}}), 1e-7);
  EXPECT_LE(distance(result.multipliers, Vector{{2}}), 1e-7);
}

TEST_P(EachMethod, NeedsNoConstraints) {
  problem = {mean_squared_distance(Matrix{{1, 2}, {3, -4}})};
  options.epochs = 3000;
  const Result result = expect_solved(problem, options);
  EXPECT_LE(distance(result.x, Vector{{2, -1}}), 1e-7);
  EXPECT_EQ(result.multipliers.size(), 0);
}

TEST(StepMetric, TheHessianGivesNewtonsStepAtAnyScale) {
  RandomData random(3);
  const Matrix shape = random.positive_definite(6);
  for (const double scale : {1e-20, 1.0, 1e20}) {
    const Matrix hessian = scale * shape;
    const Problem problem{.objective = make_objective(6, 1,
                                                      [&](const Vector& x, Index, Vector& gradient) {
                                                        gradient = hessian.lazyProduct(x);
                                                        return x.dot(gradient) / 2;
                                                      }),
                          .constraints = {random.equalities(2, 6)},
                          .step_metric = [&](const Vector&, Matrix& h) { h = hessian; }};
    const Trace trace(problem, {.method = Method::svr_sqp_c, .tol = 0, .epochs = 3, .step_size = 1});
    ASSERT_EQ(trace.iterates.size(), 2U) << trace.result.message;
    const KktResidual kkt = kkt_residual(problem, trace.iterates[1]);
    EXPECT_LE(kkt.feasibility, 1e-13);
    EXPECT_LE(kkt.stationarity, 1e-13 * scale);
  }
}

TEST_P(EachSqpMethod, AnUntouchedMetricIsTheIdentity) {
  problem.constraints = {unit_sphere()};
  options.epochs = 4;
  const Vector plain = Trace(problem, options).iterates.back();
  problem.step_metric = [](const Vector&, Matrix&) {};
  EXPECT_LE(distance(Trace(problem, options).iterates.back(), plain), 1e-10);
}

// With f = x²/2, α = 1 and H = k at step k, that step multiplies x by 1 − 1/k.
TEST(StepMetric, ArrivesAsItWasLeftAndIsFactorisedAgainWhenItChanges) {
  const Problem problem{.objective = mean_squared_distance(Matrix{{0}}),
                        .start = Vector::Ones(1),
                        .step_metric = [](const Vector&, Matrix& h) { h(0, 0) += 1; }};
  const Result result = solve(problem, {.method = Method::svr_sqp_c, .epochs = 9, .step_size = 1});
  EXPECT_NEAR(result.x[0], (1.0 / 2) * (2.0 / 3) * (3.0 / 4), 1e-15);
}

// The paper's Table 3 has a mean stationarity of 3.5e-5 here.
TEST(Convergence, SvrSqpAOnA9a) {
  SVRSQP_REQUIRE_DATA();
  const Dataset data = read_dataset({shared_data("a9a")});
  Problem problem = make_problem(data, {.intercept = false});
  constexpr int seeds = 10;
  double mean = 0;
  for (std::uint64_t seed = 0; seed < seeds; ++seed) {
    problem.constraints = {RandomData(seed).equalities(10, data.columns())};
    const Result result =
        solve(problem, {.method = Method::svr_sqp_a, .tol = 0, .epochs = 30, .seed = seed, .batch_size = 16});
    const KktResidual kkt = audit(problem, result);
    EXPECT_LE(kkt.feasibility, 1e-6);
    EXPECT_LE(kkt.stationarity, 3e-4);
    mean += kkt.stationarity / seeds;
  }
  RecordProperty("mean_stationarity", ::testing::PrintToString(mean));
  EXPECT_LE(mean, 1e-4);
}

}  // namespace
}  // namespace svrsqp::testing
