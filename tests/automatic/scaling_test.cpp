// Columns and constraints in awkward units.

#include "shapes.hpp"

namespace svrsqp::testing {
namespace {

// New units for the columns. A shift needs an intercept or a column of ones to absorb it.
struct Units {
  const char* name;
  double all = 1;
  double first_shift = 0;
  double second = 1;

  double factor(Index column) const { return column == 1 ? all * second : all; }
  double apply(Index column, double value) const {
    return factor(column) * value + (column == 0 ? first_shift : 0);
  }

  // x1 + x2 + x4 = 1 in the clean units.
  Matrix constraint(Index columns) const {
    Matrix a = Matrix::Zero(1, columns);
    for (const Index j : {0, 1, 3}) a(0, j) = factor(j);
    return a;
  }
};

constexpr Units clean_units{"clean"};
constexpr Units awkward_units[] = {
    {"times 1e6", 1e6}, {"times 1e-6", 1e-6}, {"shifted and scaled by 1e4", 1, 1e4, 1e4}};

struct Outcome {
  Vector predictions;
  double epochs;
};

void expect_units_not_to_matter(const std::function<Outcome(const Units&)>& run) {
  const Outcome clean = run(clean_units);
  for (const Units& units : awkward_units) {
    SCOPED_TRACE(units.name);
    const Outcome outcome = run(units);
    EXPECT_LE(distance(outcome.predictions, clean.predictions), 1e-4);
    EXPECT_LE(outcome.epochs, 1.5 * clean.epochs + 3) << "clean data took " << clean.epochs;
  }
}

TEST_P(EveryShape, TheColumnsUnitsDoNotMatter) {
  expect_units_not_to_matter([&](const Units& units) {
    Sample changed = sample;
    changed.change([&](Index, Index column, double value) { return units.apply(column, value); });
    const Problem problem{changed.objective(0, true),
                          {linear_equalities(units.constraint(n), Vector::Ones(1))},
                          Vector::Zero(n)};
    const Result result = solve(problem);
    EXPECT_TRUE(is_solved_to_rounding(problem, result));
    if (GetParam().built_in) return Outcome{changed.predictions(result.x), result.epochs};
    // The tolerance is in the user's units, so columns times 1e6 ask for six more digits, which L-BFGS gains
    // at a steady rate. What must not change is the time to a given objective.
    const auto is_near = [&](const Iteration& row) {
      return std::abs(row.objective - result.objective) <= 1e-10;
    };
    return Outcome{changed.predictions(result.x), std::ranges::find_if(result.history, is_near)->epochs};
  });
}

void expect_fit_to_ignore_units(Index rows, bool intercept) {
  RandomData random(9);
  Matrix clean = random.matrix(rows, 10);
  if (!intercept) clean.col(9).setOnes();
  const Vector labels = random.labels(clean);
  expect_units_not_to_matter([&](const Units& units) {
    Matrix features = clean;
    double* entries = features.data();
    for (Index k = 0; k < 10 * rows; ++k) entries[k] = units.apply(k % 10, entries[k]);
    const Dataset data(features, labels);
    const ModelSpec model{.intercept = intercept, .equalities = {units.constraint(10), Vector::Ones(1)}};
    const Fit fitted = fit(data, model);
    EXPECT_TRUE(is_solved_to_rounding(make_problem(data, model), fitted.result));
    Vector predictions = features.lazyProduct(fitted.coefficients);
    for (double& entry : predictions) entry = 1 / (1 + std::exp(-entry - fitted.intercept.value_or(0)));
    return Outcome{predictions, fitted.result.epochs};
  });
}

TEST(Units, DoNotMatterOnSmallDataWithAnIntercept) { expect_fit_to_ignore_units(200, true); }
TEST(Units, DoNotMatterOnSmallDataWithoutAnIntercept) { expect_fit_to_ignore_units(200, false); }
TEST(Units, DoNotMatterOnSampledDataWithAnIntercept) { expect_fit_to_ignore_units(20000, true); }
TEST(Units, DoNotMatterOnSampledDataWithoutAnIntercept) { expect_fit_to_ignore_units(20000, false); }

TEST_P(EveryShape, MeetsATargetOfZero) {
  Problem problem =
      sample.problem({sum_is(0, n), linear_equalities(Matrix::Identity(1, n), Vector::Zero(1))});
  EXPECT_TRUE(is_solved(problem, solve(problem)));
  problem.start = Vector::Zero(n);
  EXPECT_TRUE(is_solved(problem, solve(problem)));
}

TEST_P(EveryShape, MeetsAHugeTarget) {
  const Problem problem = sample.problem({sum_is(1e9, n)});
  EXPECT_TRUE(is_solved_to_rounding(problem, solve(problem)));
}

TEST_P(EveryShape, AHugeMultipleOfAConstraintChangesNothing) {
  const Problem problem =
      sample.problem({linear_equalities(Matrix::Constant(1, n, 1e9), Vector::Constant(1, 1e9))});
  const Result result = solve(problem);
  EXPECT_TRUE(is_solved_to_rounding(problem, result));
  EXPECT_LE(distance(result.x, solve(sample.problem({sum_is(1, n)})).x), 1e-5);
}

void expect_fit_to_meet(const char* constraint) {
  for (const Index rows : {200, 5000}) {
    const Dataset data = RandomData(9).classification(rows, 5);
    for (const bool intercept : {true, false}) {
      const ModelSpec model{.intercept = intercept, .constraints = {constraint}};
      EXPECT_TRUE(is_solved_to_rounding(make_problem(data, model), fit(data, model).result))
          << rows << " rows, intercept " << intercept;
    }
  }
}

TEST(Targets, FitMeetsASumOfZero) { expect_fit_to_meet("sum(coef) = 0"); }
TEST(Targets, FitMeetsAHugeSum) { expect_fit_to_meet("sum(coef) = 1e9"); }
TEST(Targets, FitMeetsAHugeCoefficient) { expect_fit_to_meet("x1 = 1e9"); }
TEST(Targets, FitMeetsAConstraintWithHugeFactors) { expect_fit_to_meet("1e9*x1 + 1e9*x2 = 1e9"); }

// The answer is the projection of the points' mean.
TEST(Targets, AQuadraticMeetsHugePlanesAndSpheres) {
  for (const Index n : {5, 600}) {
    SCOPED_TRACE(n);
    const Matrix points = RandomData(9).matrix(n == 5 ? 200 : 4, n).array() + 1;
    const Vector mean = points.colwise().mean().transpose();

    const Problem plane{mean_squared_distance(points), {sum_is(1e9, n)}};
    const Result on_plane = solve(plane);
    EXPECT_TRUE(is_solved_to_rounding(plane, on_plane));
    EXPECT_LE(distance(on_plane.x, mean.array() + (1e9 - mean.sum()) / n), 1e-4);

    const Problem sphere{mean_squared_distance(points), {squared_norm_is(1e9)}};
    const Result on_sphere = solve(sphere);
    EXPECT_TRUE(is_solved_to_rounding(sphere, on_sphere));
    EXPECT_LE(distance(on_sphere.x, std::sqrt(1e9) * mean.normalized()), 1e-3);
  }
}

}  // namespace
}  // namespace svrsqp::testing
