// Inequalities, bounds and the L1 term.

#include "certificate.hpp"
#include "complex_step.hpp"
#include "random_programs.hpp"
#include "shapes.hpp"

namespace svrsqp::testing {
namespace {

constexpr double inf = std::numeric_limits<double>::infinity();
using Values = std::vector<Complex>;

// The first `inequality_count` constraints are c(x) ≥ 0, and the others equalities.
Problem program_from(const std::vector<double>& start, Index inequality_count, const Formulas& formulas,
                     Vector lower = {}, Vector upper = {}) {
  Problem problem = problem_from(start, formulas);
  problem.lower = std::move(lower);
  problem.upper = std::move(upper);
  if (inequality_count == 0) return problem;
  const std::shared_ptr<Constraints> block = problem.constraints[0];
  Vector limits = Vector::Zero(block->count());
  limits.head(inequality_count).setConstant(inf);
  problem.constraints[0] = inequalities(
      Vector::Zero(block->count()), limits,
      [=](const Vector& x, Vector& values) { block->evaluate(x, values); },
      [=](const Vector& x, Matrix& jacobian) { block->jacobian(x, jacobian); });
  return problem;
}

Result solve_and_certify(const Problem& problem) {
  Result result = solve(guarded(problem));
  EXPECT_TRUE(is_certified(problem, result));
  return result;
}

TEST(Inequalities, RandomConvexProblemsMeetTheKktConditions) {
  for (std::uint64_t seed = 0; seed < 400; ++seed) {
    SCOPED_TRACE(seed);
    solve_and_certify(random_program(seed, 1, seed % 8 < 6 ? 8 : 25));
  }
}

TEST(Inequalities, RandomWideProblemsMeetTheKktConditions) {
  for (std::uint64_t seed = 0; seed < 8; ++seed) {
    SCOPED_TRACE(seed);
    const Index n = seed % 2 == 0 ? 1300 : 410;
    solve_and_certify(random_program(seed, n, n));
  }
}

// From Hock and Schittkowski, "Test Examples for Nonlinear Programming Codes" (1981).
TEST(Inequalities, SmallProblemsReachTheirKnownOptima) {
  const auto expect = [](const char* name, double optimum, const Problem& problem) {
    SCOPED_TRACE(name);
    EXPECT_NEAR(solve_and_certify(problem).objective, optimum, 1e-7 * std::max(1.0, std::abs(optimum)));
  };
  const auto hs15 = [](const Variables& x) {
    return Values{100.0 * square(x[2] - square(x[1])) + square(1.0 - x[1]), x[1] * x[2] - 1.0,
                  x[1] + square(x[2])};
  };
  expect("HS15", 306.5, program_from({0.4, 1}, 2, hs15, {}, Vector{{0.5, inf}}));
  const auto hs21 = [](const Variables& x) {
    return Values{0.01 * square(x[1]) + square(x[2]) - 100.0, 10.0 * x[1] - x[2] - 10.0};
  };
  expect("HS21", -99.96, program_from({-1, -1}, 1, hs21, Vector{{2, -50}}, Vector{{50, 50}}));
  const auto hs35 = [](const Variables& x) {
    return Values{9.0 - 8.0 * x[1] - 6.0 * x[2] - 4.0 * x[3] + 2.0 * x[1] * (x[1] + x[2] + x[3]) +
                      2.0 * square(x[2]) + square(x[3]),
                  3.0 - x[1] - x[2] - 2.0 * x[3]};
  };
  expect("HS35", 1.0 / 9, program_from({0.5, 0.5, 0.5}, 1, hs35, Vector::Zero(3)));
  const auto hs71 = [](const Variables& x) {
    return Values{x[1] * x[4] * (x[1] + x[2] + x[3]) + x[3], x[1] * x[2] * x[3] * x[4] - 25.0,
                  square(x[1]) + square(x[2]) + square(x[3]) + square(x[4]) - 40.0};
  };
  expect("HS71", 17.0140173, program_from({1, 5, 5, 1}, 1, hs71, Vector::Ones(4), Vector::Constant(4, 5)));
  const auto hs100 = [](const Variables& x) {
    return Values{square(x[1] - 10.0) + 5.0 * square(x[2] - 12.0) + power(x[3], 4) +
                      3.0 * square(x[4] - 11.0) + 10.0 * power(x[5], 6) + 7.0 * square(x[6]) +
                      power(x[7], 4) - 4.0 * x[6] * x[7] - 10.0 * x[6] - 8.0 * x[7],
                  127.0 - 2.0 * square(x[1]) - 3.0 * power(x[2], 4) - x[3] - 4.0 * square(x[4]) - 5.0 * x[5],
                  282.0 - 7.0 * x[1] - 3.0 * x[2] - 10.0 * square(x[3]) - x[4] + x[5],
                  196.0 - 23.0 * x[1] - square(x[2]) - 6.0 * square(x[6]) + 8.0 * x[7],
                  -4.0 * square(x[1]) - square(x[2]) + 3.0 * x[1] * x[2] - 2.0 * square(x[3]) - 5.0 * x[6] +
                      11.0 * x[7]};
  };
  expect("HS100", 680.6300573, program_from({1, 2, 0, 4, 0, 1, 1}, 4, hs100));
}

TEST_P(EveryShape, TheSimplexHasExactZeros) {
  Problem problem = sample.problem({sum_is(1, n)});
  problem.lower = Vector::Zero(n);
  const Result result = solve_and_certify(problem);
  EXPECT_GT((result.x.array() == 0).count(), n / 3);
}

TEST_P(EveryShape, TakesBoundsInequalitiesL1AndASphereTogether) {
  Problem problem =
      sample.problem({squared_norm_is(1),
                      linear_inequalities(random.matrix(3, n), Vector::Zero(3), Vector::Constant(3, inf))});
  problem.lower = Vector::Constant(n, -0.1);
  problem.upper = Vector::Constant(n, 0.6);
  problem.lower[1] = problem.upper[1] = 0.25;
  problem.l1 = Vector::Constant(n, n > 100 ? 1e-3 : 3e-2);
  problem.start = Vector::Constant(n, 7);
  const Result result = solve_and_certify(problem);
  EXPECT_EQ(result.x[1], 0.25);
  EXPECT_GT((result.x.array() == 0).count(), 0);
}

TEST_P(EveryShape, NamesTheBoundsThatContradictARow) {
  Matrix first_two = Matrix::Zero(1, n);
  first_two(0, 0) = first_two(0, 1) = 1;
  Problem problem = sample.problem({linear_equalities(first_two, Vector::Ones(1))});
  problem.lower = Vector::Zero(n);
  problem.lower[0] = 2;
  const Result result = solve(guarded(problem));
  EXPECT_EQ(result.status, Status::infeasible);
  EXPECT_THAT(
      result.message,
      ::testing::HasSubstr("constraint 1 and the lower bound on x[0] and the lower bound on x[1] together"));
  EXPECT_NEAR(result.feasibility, 1, 1e-6);
}

// The Lagrangian is nearly flat along the sphere, so steps that drift outside it would gain almost nothing.
TEST(Inequalities, AConcaveRowIsNoSlowerThanTheEquality) {
  const Dataset data = RandomData(3).classification(300, 20);
  const auto epochs = [&](const char* constraint) {
    Problem problem = make_problem(data, {.l2 = 1, .constraints = {constraint}});
    problem.start = Vector::Constant(21, 0.1);
    return solve_and_certify(problem).epochs;
  };
  EXPECT_LE(epochs("sum(coef^2) >= 100"), 1.5 * epochs("sum(coef^2) = 100") + 3);
}

// At the start, the linearised constraints ask for x ≥ 5.05 and x ≤ 2 at once.
TEST(Inequalities, AnInconsistentLinearisationIsRelaxed) {
  const auto formulas = [](const Variables& x) {
    return Values{square(x[1] - 0.5), square(x[1]) - 1.0, 2.0 - x[1]};
  };
  const Result result = solve_and_certify(program_from({0.1}, 2, formulas));
  EXPECT_NEAR(result.x[0], 1, 1e-8);
  EXPECT_NEAR(result.multipliers[0], -0.5, 1e-7);
  EXPECT_EQ(result.active, std::vector({true, false}));
}

TEST(Inequalities, DisjointBallsAreInfeasible) {
  const auto formulas = [](const Variables& x) {
    return Values{x[2], 1.0 - square(x[1]) - square(x[2]), 1.0 - square(x[1] - 3.0) - square(x[2])};
  };
  EXPECT_EQ(solve(program_from({1, 1}, 2, formulas)).status, Status::infeasible);
}

// Only x₁ = x₂ = 0 is feasible, and it has no multipliers. Points within the tolerance of it have.
TEST(Inequalities, CylindersThatOnlyTouchAreSolved) {
  const auto formulas = [](const Variables& x) {
    return Values{square(x[2] - 1.0) + square(x[3]), 1.0 - square(x[1] - 1.0) - square(x[2]),
                  1.0 - square(x[1] + 1.0) - square(x[2])};
  };
  const Result result = solve_and_certify(program_from({0.5, 0.7, 1}, 2, formulas));
  EXPECT_NEAR(result.x[1], 0, 1e-4);
  EXPECT_NEAR(result.x[2], 0, 1e-8);
}

// POLAK6 of CUTEst: Rosen and Suzuki's minimax problem, after a change of variables that bends it sharply.
TEST(Inequalities, RowsWhoseGradientsShrinkByManyOrdersAreSolved) {
  const auto formulas = [](const Variables& x) {
    const Complex a = x[1] - power(x[4] + 1.0, 4);
    const Complex b = x[2] - power(a, 4);
    const Complex c = x[3];
    const Complex d = x[4];
    const Complex room =
        x[5] - (a * a + b * b + 2.0 * c * c + d * d - 5.0 * a - 5.0 * b - 21.0 * c + 7.0 * d);
    return Values{x[5], room, room - 10.0 * (a * a + b * b + c * c + d * d + a - b + c - d - 8.0),
                  room - 10.0 * (a * a + 2.0 * b * b + c * c + 2.0 * d * d - a - d - 10.0),
                  room - 10.0 * (a * a + b * b + c * c + 2.0 * a - b - d - 5.0)};
  };
  const Result result = solve_and_certify(program_from({0, 0, 0, 0, 0}, 4, formulas));
  EXPECT_NEAR(result.objective, -44, 1e-6);
  EXPECT_LE(result.epochs, 100);
}

TEST(Inequalities, AnOpenConeIsUnbounded) {
  const auto formulas = [](const Variables& x) { return Values{x[2] - 2.0 * x[1], x[2] - x[1]}; };
  EXPECT_EQ(solve(guarded(program_from({1, 5}, 1, formulas, Vector::Zero(2)))).status, Status::unbounded);
}

TEST(Inequalities, BadLimitsAndPublishedMethodsAreRefused) {
  const auto refusal = [](const Problem& problem, Method method = Method::automatic) -> std::string {
    try {
      solve(problem, {.method = method});
    } catch (const std::invalid_argument& error) {
      return error.what();
    }
    return "";
  };
  using ::testing::HasSubstr;
  const auto objective = mean_squared_distance(Matrix::Ones(3, 2));
  const Vector zero = Vector::Zero(2);
  const Vector one = Vector::Ones(2);
  EXPECT_THAT(refusal({.objective = objective, .lower = one, .upper = zero}),
              HasSubstr("lower[0] is 1 and upper[0] is 0"));
  EXPECT_THAT(refusal({.objective = objective, .lower = Vector::Zero(3)}), HasSubstr("lower has 3 entries"));
  EXPECT_THAT(refusal({.objective = objective, .l1 = -one}), HasSubstr("l1[0] is -1"));
  EXPECT_THAT(refusal({objective, {linear_inequalities(Matrix::Ones(2, 2), one, zero)}}),
              HasSubstr("limits of constraint 1"));
  for (const Method method :
       {Method::svr_sqp_a, Method::svr_sqp_c, Method::sto_sqp, Method::sto_subgrad_vr}) {
    EXPECT_THAT(refusal({.objective = objective, .lower = zero}, method), HasSubstr("must be auto"));
    EXPECT_THAT(refusal({.objective = objective, .l1 = one}, method), HasSubstr("must be auto"));
    EXPECT_THAT(refusal({objective, {linear_inequalities(Matrix::Ones(2, 2), zero, one)}}, method),
                HasSubstr("must be auto"));
  }
}

}  // namespace
}  // namespace svrsqp::testing
