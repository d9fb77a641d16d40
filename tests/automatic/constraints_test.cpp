// Constraints that are redundant, contradictory, degenerate or absent.

#include "shapes.hpp"

namespace svrsqp::testing {
namespace {

TEST_P(EveryShape, RedundantLinearEqualitiesChangeNothing) {
  const Matrix a = random.matrix(2, n);
  const Vector b = random.vector(2);
  const auto both = linear_equalities(a, b);
  const auto their_sum = linear_equalities(a.row(0) + a.row(1), Vector::Constant(1, b.sum()));
  const auto a_multiple = linear_equalities(1e3 * a.row(0), 1e3 * b.head(1));
  const auto always_true = linear_equalities(Matrix::Zero(1, n), Vector::Zero(1));
  const Result plain = solve(sample.problem({both}));
  for (const auto& extra : {both, their_sum, a_multiple, always_true, as_lambdas(their_sum)}) {
    const Problem problem = sample.problem({extra, both});
    const Result result = solve(problem);
    EXPECT_TRUE(is_solved(problem, result));
    EXPECT_LE(distance(result.x, plain.x), 1e-5);
  }
}

TEST_P(EveryShape, RedundantNonlinearEqualitiesChangeNothing) {
  const auto sphere = squared_norm_is(0.04);
  const auto plane = sum_is(0.1, n);
  const auto their_sum = equalities(
      1, [](const Vector& x, Vector& values) { values[0] = x.squaredNorm() + x.sum() - 0.14; },
      [](const Vector& x, Matrix& jacobian) { jacobian.row(0) = 2 * x.transpose().array() + 1; });
  const auto in_other_words = equalities(
      1, [](const Vector& x, Vector& values) { values[0] = x.norm() - 0.2; },
      [](const Vector& x, Matrix& jacobian) { jacobian.row(0) = x.transpose() / x.norm(); });
  const Result plain = solve(sample.problem({sphere, plane}));
  for (const auto& extra : {sphere, their_sum, in_other_words}) {
    const Problem problem = sample.problem({sphere, plane, extra});
    const Result result = solve(problem);
    EXPECT_TRUE(is_solved(problem, result));
    EXPECT_LE(distance(result.x, plain.x), 1e-5);
  }
}

// J has full column rank, so the one feasible point is stationary.
TEST(Constraints, MoreEqualitiesThanVariablesGiveTheFeasiblePoint) {
  for (const Shape& shape : {moderate_model, small_user, large_user}) {
    RandomData random(2);
    const Matrix a = random.matrix(shape.columns + 20, shape.columns);
    const Vector point = random.vector(shape.columns);
    const Result result = solve(Sample(shape).problem({linear_equalities(a, a.lazyProduct(point))}));
    EXPECT_EQ(result.status, Status::converged) << shape.name << ": " << describe(result);
    EXPECT_LE(distance(result.x, point), 1e-8) << shape.name;
  }
}

TEST(Constraints, MoreNonlinearEqualitiesThanVariablesGiveTheFeasiblePoint) {
  const Problem problem =
      make_problem(RandomData(2).classification(200, 2),
                   {.intercept = false,
                    .constraints = {"x1 * x2 = 2", "x1^2 + x2^2 = 5", "x2 - x1 = 1", "exp(x1 - 1) = 1"}});
  const Result result = solve(problem);
  EXPECT_TRUE(is_solved(problem, result));
  EXPECT_LE(distance(result.x, Vector{{1, 2}}), 1e-7);
}

TEST_P(EveryShape, ContradictoryEqualitiesAreNamedAndTheOthersAreNot) {
  Matrix pair = Matrix::Zero(1, n);
  pair(0, 0) = pair(0, 1) = 1;
  const auto one = linear_equalities(pair, Vector::Constant(1, 1));
  const auto two = linear_equalities(pair, Vector::Constant(1, 2));
  for (const auto& last : {two, as_lambdas(two)}) {
    const Problem problem = sample.problem({one, sum_is(0, n), last});
    const Result result = solve(problem);
    EXPECT_TRUE(ends_as(Status::infeasible, problem, result));
    EXPECT_THAT(result.message, HasSubstr("constraint 1"));
    EXPECT_THAT(result.message, HasSubstr("constraint 3"));
    EXPECT_THAT(result.message, ::testing::Not(HasSubstr("constraint 2")));
  }
}

TEST(Constraints, ContradictoryEqualitiesAreNamedAsTheUserWroteThem) {
  for (const Shape& shape : {moderate_model, wide_model}) {
    const Sample sample(shape);
    const Result result =
        fit({sample.features, sample.labels}, {.constraints = {"x1 + x2 = 1", "x1 + x2 = 2"}}).result;
    EXPECT_EQ(result.status, Status::infeasible) << shape.name;
    EXPECT_THAT(result.message, HasSubstr("x1 + x2 = 1"));
    EXPECT_THAT(result.message, HasSubstr("x1 + x2 = 2"));
  }
}

TEST_P(EveryShape, ReachesTheSphereFromItsCentre) {
  Problem problem = sample.problem({unit_sphere()});
  problem.start = Vector::Zero(n);
  EXPECT_TRUE(is_solved(problem, solve(problem)));
}

TEST(Constraints, FitReachesTheSphereFromItsCentre) {
  for (const Shape& shape : {moderate_model, wide_model}) {
    const Sample sample(shape);
    const Dataset data(sample.features, sample.labels);
    const ModelSpec model{.constraints = {"sum(coef^2) = 1"}, .start = Vector::Zero(shape.columns)};
    EXPECT_TRUE(is_solved(make_problem(data, model), fit(data, model).result)) << shape.name;
  }
}

TEST(Constraints, LeavesTheCentreWhereTheGradientIsZeroToo) {
  const Problem problem{mean_squared_distance(Matrix::Zero(1, 3)), {unit_sphere()}, Vector::Zero(3)};
  EXPECT_TRUE(is_solved(problem, solve(problem)));
}

TEST_P(EveryShape, ANegativeSquaredNormIsSoonInfeasible) {
  Problem problem = sample.problem({squared_norm_is(-1)});
  for (const double length : {0.0, 1e-3, 1.0, 1e3}) {
    problem.start = length * random.vector(n).normalized();
    const Result result = solve(problem);
    EXPECT_TRUE(ends_as(Status::infeasible, problem, result)) << "from length " << length;
    EXPECT_LE(result.epochs, 20) << "from length " << length;
  }
}

TEST(Constraints, FitSoonFindsANegativeSquaredNormInfeasible) {
  for (const Shape& shape : {moderate_model, wide_model}) {
    const Sample sample(shape);
    for (const Vector& start : {Vector(), RandomData(3).vector(shape.columns)}) {
      const Result result =
          fit({sample.features, sample.labels}, {.constraints = {"sum(coef^2) = -1"}, .start = start}).result;
      EXPECT_EQ(result.status, Status::infeasible) << shape.name;
      EXPECT_THAT(result.message, HasSubstr("sum(coef^2) = -1"));
      EXPECT_LE(result.epochs, 20) << shape.name;
    }
  }
}

TEST_P(EveryShape, NeedsNoConstraints) {
  for (const Problem& problem :
       {sample.problem(), sample.problem({linear_equalities(Matrix(0, n), Vector())})}) {
    const Result result = solve(problem);
    EXPECT_TRUE(is_solved(problem, result));
    EXPECT_EQ(result.multipliers.size(), 0);
  }
}

TEST_P(EveryShape, TakesANonlinearConstraintAsLambdas) {
  const auto curve = equalities(
      1, [](const Vector& x, Vector& values) { values[0] = x[0] * x[1] + std::exp(x[2]) - 2; },
      [](const Vector& x, Matrix& jacobian) {
        jacobian(0, 0) = x[1];
        jacobian(0, 1) = x[0];
        jacobian(0, 2) = std::exp(x[2]);
      });
  const Problem problem = sample.problem({curve, sum_is(1, n)});
  const Result result = solve(problem);
  EXPECT_TRUE(is_solved(problem, result));
  EXPECT_LE(distance(result.multipliers, kkt_residual(problem, result.x).multipliers), 1e-7);
}

}  // namespace
}  // namespace svrsqp::testing
