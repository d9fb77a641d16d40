// Warm starts.

#include "shapes.hpp"

namespace svrsqp::testing {
namespace {

TEST_P(EveryShape, AStartAtTheSolutionTakesAtMostTwoEpochs) {
  for (const auto& constraint : {sum_is(1, n), unit_sphere()}) {
    Problem problem = sample.problem({constraint});
    problem.start = solve(problem).x;
    const Result result = solve(problem);
    EXPECT_TRUE(is_solved(problem, result));
    EXPECT_LE(result.epochs, 2);
  }
}

TEST_P(EveryShape, AStartFromANearbyProblemSavesEpochs) {
  for (const auto& [before, after] :
       {std::pair{sum_is(3, n), sum_is(3.003, n)}, {squared_norm_is(0.04), squared_norm_is(0.04004)}}) {
    Problem problem = sample.problem({after});
    const Result cold = solve(problem);
    problem.start = solve(sample.problem({before})).x;
    const Result warm = solve(problem);
    EXPECT_TRUE(is_solved(problem, warm));
    EXPECT_LT(warm.epochs, cold.epochs);
  }
}

TEST(WarmStart, FitFollowsAPathOfPenaltiesInFewerEpochs) {
  const Dataset data = RandomData(10).classification(10000, 10);
  ModelSpec model{.l2 = 1.1e-3, .constraints = {"sum(coef) = 1"}};
  const Vector nearby = fit(data, model).result.x;
  model.l2 = 1e-3;
  const Result cold = fit(data, model).result;
  model.start = nearby;
  const Result warm = fit(data, model).result;
  EXPECT_TRUE(is_solved(make_problem(data, model), warm));
  EXPECT_LT(warm.epochs, cold.epochs);
  model.start = warm.x;
  EXPECT_LE(fit(data, model).result.epochs, 2);
}

}  // namespace
}  // namespace svrsqp::testing
