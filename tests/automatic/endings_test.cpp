// The statuses of a run that has no solution to give, or no time to find it.

#include "complex_step.hpp"
#include "shapes.hpp"

namespace svrsqp::testing {
namespace {

TEST_P(EveryShape, KeepsWithinItsEpochs) {
  const Problem problem = sample.problem({unit_sphere()});
  for (const double epochs : {0.5, 1.0, 2.0, 3.5}) {
    const Result result = solve(problem, {.epochs = epochs});
    EXPECT_TRUE(ends_as(Status::budget_exhausted, problem, result));
    EXPECT_LE(result.epochs, epochs);
  }
}

TEST_P(EveryShape, StopsWhenItsTimeIsUp) {
  const Problem problem = sample.problem({unit_sphere()});
  EXPECT_TRUE(ends_as(Status::budget_exhausted, problem, solve(problem, {.time_limit = 1e-9})));
}

TEST_P(EveryShape, StopsWhenTheCallbackSaysSo) {
  const Problem problem = sample.problem({unit_sphere()});
  const Result result = solve(problem, {.callback = [](const Iteration& row, const Vector&) {
                                return row.number == 2 ? Action::stop : Action::proceed;
                              }});
  EXPECT_TRUE(ends_as(Status::interrupted, problem, result));
  EXPECT_EQ(result.history.size(), 3);
}

TEST_P(EveryShape, StopsWhenTheFlagIsSet) {
  const Problem problem = sample.problem({unit_sphere()});
  std::atomic<bool> flag = false;
  const auto set_flag = [&](const Iteration& row, const Vector&) {
    flag = row.number >= 1;
    return Action::proceed;
  };
  const Result result = solve(problem, {.callback = set_flag, .interrupt = &flag});
  EXPECT_TRUE(ends_as(Status::interrupted, problem, result));
  EXPECT_EQ(result.history.size(), 2);
}

TEST(Endings, AGradientOfTheWrongSignStalls) {
  for (const Index n : {3, 600}) {
    const auto objective = make_objective(n, 1, [](const Vector& x, Index, Vector& gradient) {
      gradient = -x;
      return x.squaredNorm() / 2;
    });
    const Problem problem{.objective = objective, .start = Vector::Ones(n)};
    const Result result = solve(problem);
    EXPECT_TRUE(ends_as(Status::stalled, problem, result)) << n << " variables";
    EXPECT_THAT(result.message, HasSubstr("derivative"));
    EXPECT_LE(result.epochs, 500);
  }
}

void expect_unbounded(const Problem& problem) {
  const Result result = solve(problem);
  const KktResidual kkt = kkt_residual(problem, result.x);
  EXPECT_EQ(result.status, Status::unbounded) << describe(result) << ", objective " << kkt.objective;
  EXPECT_LE(kkt.objective, -1e6);
  EXPECT_LE(kkt.feasibility, 1e-8 + 1e-13 * result.x.norm());
}

// x1 + Σ (x_j − 1)² / 2 over j ≥ 3, subject to x1 = x2.
Problem slope_beside_a_bowl(Index n, Index terms) {
  const auto objective = make_objective(n, terms, [n](const Vector& x, Index, Vector& gradient) {
    double value = x[0];
    gradient[0] = 1;
    for (Index j = 2; j < n; ++j) {
      gradient[j] = x[j] - 1;
      value += gradient[j] * gradient[j] / 2;
    }
    return value;
  });
  Matrix difference = Matrix::Zero(1, n);
  difference(0, 0) = 1;
  difference(0, 1) = -1;
  return {objective, {linear_equalities(difference, Vector::Zero(1))}};
}

TEST(Unbounded, AlongALine) { expect_unbounded(slope_beside_a_bowl(2, 1)); }
TEST(Unbounded, AlongALineWithManyTerms) { expect_unbounded(slope_beside_a_bowl(2, 256)); }
TEST(Unbounded, BesideAWellCurvedVariable) { expect_unbounded(slope_beside_a_bowl(3, 1)); }
TEST(Unbounded, BesideManyWellCurvedVariables) { expect_unbounded(slope_beside_a_bowl(600, 1)); }

TEST(Unbounded, AlongACylinder) {
  expect_unbounded(problem_from({0, 1, 1}, [](const Variables& x) {
    return std::vector<Complex>{x[1] + x[2], square(x[2]) + square(x[3]) - 1.0};
  }));
}

TEST(Unbounded, AlongAHyperbola) {
  expect_unbounded(problem_from({-2, -1}, [](const Variables& x) {
    return std::vector<Complex>{x[1], x[2] + sqrt(1.0 + square(x[1]))};
  }));
}

TEST(Unbounded, WithNegativeCurvature) {
  expect_unbounded(problem_from(
      {1, 2}, [](const Variables& x) { return std::vector<Complex>{-x[1] * x[2], x[1] - x[2]}; }));
}

TEST(Unbounded, IsNotClaimedWhenOnlyInfeasiblePointsFall) {
  const Problem problem =
      problem_from({1, 2}, [](const Variables& x) { return std::vector<Complex>{x[1], square(x[2]) + 1.0}; });
  EXPECT_TRUE(ends_as(Status::infeasible, problem, solve(problem)));
}

}  // namespace
}  // namespace svrsqp::testing
