#include <atomic>

#include "solver/published.hpp"

namespace svrsqp::testing {
namespace {

void expect_ending(const Result& result, Status status, const std::string& cause) {
  EXPECT_EQ(result.status, status);
  EXPECT_THAT(result.message, HasSubstr(cause));
}

/// Pulls x from the origin towards (4, 0), and is undefined beyond x₀ = `edge`.
Problem problem_with_edge(double edge) {
  return {.objective = make_objective(2, 64,
                                      [=](const Vector& x, Index, Vector& gradient) {
                                        gradient = x - Vector{{4, 0}};
                                        return x[0] > edge ? undefined : gradient.squaredNorm() / 2;
                                      }),
          .start = Vector::Zero(2)};
}

/// x₁ = 0, with its value or else its derivative undefined beyond x₀ = `edge`.
std::shared_ptr<Constraints> constraint_with_edge(double edge, bool in_value) {
  return equalities(
      1, [=](const Vector& x, Vector& values) { values[0] = in_value && x[0] > edge ? undefined : x[1]; },
      [=](const Vector& x, Matrix& jacobian) { jacobian(0, 1) = !in_value && x[0] > edge ? undefined : 1; });
}

TEST_P(EachSqpMethod, NamesTheConstraintThatMakesTheSystemSingular) {
  const auto twice = linear_equalities(Matrix{{1, 1, 0, 0, 0}, {2, 2, 0, 0, 0}}, Vector{{1, 2}});
  problem.constraints = {unit_sphere(), twice};
  const Result result = solve(problem, options);
  expect_ending(result, Status::stalled, "singular: the gradient of constraint 3");
  audit(problem, result);

  problem.constraints = {RandomData(4).equalities(7, 5)};
  expect_ending(solve(problem, options), Status::stalled, "singular: the gradient of constraint 6");

  problem.constraints = {unit_sphere()};
  problem.start = Vector::Zero(5);
  expect_ending(solve(problem, options), Status::stalled, "singular: the gradient of constraint 1");
}

TEST_P(EachSqpMethod, ReportsAnUnusableMetric) {
  problem.step_metric = [](const Vector&, Matrix& h) { h.setZero(); };
  expect_ending(solve(problem, options), Status::stalled, "H is singular");
  problem.step_metric = [](const Vector&, Matrix& h) { h.setOnes(); };
  expect_ending(solve(problem, options), Status::stalled, "H is singular");
  problem.step_metric = [](const Vector&, Matrix& h) { h(1, 2) = undefined; };
  expect_ending(solve(problem, options), Status::evaluation_error, "H is not finite");
  problem.constraints.clear();
  problem.step_metric = [](const Vector&, Matrix& h) { h.diagonal().setConstant(-1); };
  expect_ending(solve(problem, options), Status::stalled, "H must be positive definite");
}

TEST_P(EachMethod, NamesWhatIsUndefinedAtTheStart) {
  const Result result = solve(problem_with_edge(-1), options);
  expect_ending(result, Status::evaluation_error, "the objective is nan at the start");
  EXPECT_EQ(distance(result.x, Vector::Zero(2)), 0);

  problem = problem_with_edge(10);
  problem.constraints = {constraint_with_edge(-1, true)};
  expect_ending(solve(problem, options), Status::evaluation_error,
                "the value of constraint 1 is nan at the start");
  problem.constraints = {constraint_with_edge(-1, false)};
  expect_ending(solve(problem, options), Status::evaluation_error,
                "the derivative of constraint 1 in x[1] is nan at the start");
}

TEST_P(EachMethod, ReturnsAFiniteIterateWhenSomethingIsUndefinedLater) {
  const auto expect_recovery = [&](const std::string& cause) {
    const Result result = solve(problem, options);
    expect_ending(result, Status::evaluation_error, cause);
    EXPECT_LE(result.x[0], 2);
    audit(problem, result);
  };
  problem = problem_with_edge(2);
  expect_recovery("the objective");
  problem = problem_with_edge(10);
  problem.constraints = {constraint_with_edge(2, true)};
  expect_recovery("the value of constraint 1");
  problem.constraints = {constraint_with_edge(2, false)};
  expect_recovery("the derivative of constraint 1");
}

TEST(Ending, DivergenceReturnsTheBestIterate) {
  const Problem problem{.objective = mean_squared_distance(Matrix{{1, 2}})};
  const Result result = solve(problem, {.method = Method::svr_sqp_c, .epochs = 1000, .step_size = 1e10});
  EXPECT_EQ(result.status, Status::evaluation_error);
  EXPECT_EQ(audit(problem, result).feasibility, 0);
  EXPECT_EQ(result.objective, result.history[0].objective);
}

TEST_P(EachMethod, PassesExceptionsToTheCaller) {
  options.callback = [](const Iteration& row, const Vector&) {
    if (row.number == 2) throw std::runtime_error("from the callback");
    return Action::proceed;
  };
  EXPECT_EQ(refusal<std::runtime_error>([&] { solve(problem, options); }), "from the callback");

  options.callback = nullptr;
  EXPECT_EQ(distance(solve(problem, options).x, solve(small_problem(), options).x), 0);

  problem.objective = make_objective(
      5, 1, [](const Vector&, Index, Vector&) -> double { throw std::runtime_error("from a term"); });
  EXPECT_EQ(refusal<std::runtime_error>([&] { solve(problem, options); }), "from a term");
}

TEST_P(EachMethod, StopsWhenTheCallbackSaysSo) {
  for (const Index last : {0, 2}) {
    options.callback = [=](const Iteration& row, const Vector&) {
      return row.number == last ? Action::stop : Action::proceed;
    };
    const Result result = solve(problem, options);
    expect_ending(result, Status::interrupted, "callback");
    EXPECT_EQ(result.history.back().number, last);
    audit(problem, result);
  }
}

TEST_P(EachMethod, StopsWithinAnInnerLoopWhenInterrupted) {
  std::atomic<bool> flag = false;
  int evaluations = 0;
  problem.constraints = {equalities(
      1,
      [&](const Vector& x, Vector& values) {
        values[0] = x[0] - 1;
        flag = ++evaluations >= 4;  // The start, then three steps
      },
      [](const Vector&, Matrix& jacobian) { jacobian(0, 0) = 1; })};
  options.interrupt = &flag;
  options.batch_size = 1;
  const Result result = solve(problem, options);
  expect_ending(result, Status::interrupted, "interrupted");
  EXPECT_DOUBLE_EQ(result.epochs, GetParam() == Method::sto_sqp ? 3.0 / 96 : 1 + 6.0 / 96);
  EXPECT_EQ(result.history.size(), 2U);
  audit(problem, result);
}

TEST_P(EachMethod, ReturnsTheStartWhenThereIsNoTime) {
  options.time_limit = 0;
  problem.start = Vector::Ones(5);
  const Result result = solve(problem, options);
  expect_ending(result, Status::budget_exhausted, "time limit");
  EXPECT_EQ(distance(result.x, problem.start), 0);
  audit(problem, result);
}

}  // namespace
}  // namespace svrsqp::testing
