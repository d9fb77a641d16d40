#include "solver/published/lipschitz.hpp"

#include "solver/published.hpp"

namespace svrsqp::testing {
namespace {

solver::LipschitzConstants constants_of(const Problem& problem,
                                        const Options& options = {.method = Method::svr_sqp_a}) {
  solver::ConstraintStack constraints(problem.constraints, problem.objective->dimension());
  solver::Point start(Vector::Ones(problem.objective->dimension()), constraints.count());
  solver::take_snapshot(*problem.objective, start);
  return solver::lipschitz_constants(*problem.objective, constraints, start, options);
}

TEST(Lipschitz, LIsTheLargestCurvatureInMagnitudeAndNotTheAverage) {
  for (const double largest : {7.0, -7.0}) {
    const auto term = [=](const Vector& x, Index, Vector& gradient) {
      gradient = x;
      gradient[3] *= largest;
      return x.dot(gradient) / 2;
    };
    EXPECT_NEAR(constants_of({make_objective(50, 1, term)}).objective, 7, 1e-6);
  }
}

TEST(Lipschitz, GammaIsTheSumOverTheRows) {
  Problem problem = small_problem();
  EXPECT_EQ(constants_of(problem).constraints, 0);
  problem.constraints.push_back(equalities(
      2, [](const Vector& x, Vector& values) { values << x.squaredNorm(), 3 * x[0] * x[1]; },
      [](const Vector& x, Matrix& jacobian) {
        jacobian.row(0) = 2 * x.transpose();
        jacobian(1, 0) = 3 * x[1];
        jacobian(1, 1) = 3 * x[0];
      }));
  EXPECT_NEAR(constants_of(problem).constraints, 2 + 3, 1e-6);
}

TEST(Lipschitz, KnownConstantsAreNotEstimated) {
  const Problem problem =
      make_problem(RandomData(5).classification(20, 3), {.constraints = {"sum(coef^2) = 4"}});
  EXPECT_DOUBLE_EQ(constants_of(problem).constraints, 2);
  const auto given =
      constants_of(problem, {.method = Method::svr_sqp_a, .lipschitz = 3, .constraint_lipschitz = 5});
  EXPECT_EQ(given.objective, 3);
  EXPECT_EQ(given.constraints, 5);
}

TEST(Lipschitz, EstimatingLeavesTheBatchesAndTheSnapshotAlone) {
  Problem problem = small_problem();
  problem.start = Vector::Ones(5);
  Options options{.method = Method::svr_sqp_a, .epochs = 2};
  const Vector estimated = Trace(problem, options).iterates.back();
  options.lipschitz = constants_of(problem).objective;
  EXPECT_EQ(distance(Trace(problem, options).iterates.back(), estimated), 0);
}

TEST(Lipschitz, ALinearObjectiveStillGetsSteps) {
  const auto term = [](const Vector& x, Index, Vector& gradient) {
    gradient << 3, 4;
    return gradient.dot(x);
  };
  const Problem problem{make_objective(2, 1, term), {unit_sphere()}, Vector{{-1, 0}}};
  const Result result = solve(problem, {.method = Method::svr_sqp_a, .epochs = 3000});
  EXPECT_LE(audit(problem, result).stationarity, 1e-8);
  EXPECT_LE(distance(result.x, Vector{{-0.6, -0.8}}), 1e-7);
}

TEST(Lipschitz, AGradientThatIsUndefinedNearTheStartEndsTheRun) {
  const auto term = [](const Vector& x, Index, Vector& gradient) {
    gradient[0] = x[0] == 1 ? 1 : undefined;
    return x[0];
  };
  const Result result =
      solve({make_objective(1, 1, term), {}, Vector::Ones(1)}, {.method = Method::svr_sqp_a});
  EXPECT_EQ(result.status, Status::evaluation_error);
  EXPECT_THAT(result.message, HasSubstr("cannot be estimated"));
}

}  // namespace
}  // namespace svrsqp::testing
