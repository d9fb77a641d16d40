#include <rapidcheck/gtest.h>

#include <bit>
#include <map>
#include <set>

#include "solver/gradient_estimate.hpp"
#include "solver/published.hpp"
#include "solver/published/step_size.hpp"
#include "solver/sampling.hpp"

namespace svrsqp::testing {
namespace {

std::uint64_t any_seed() {
  return *rc::gen::noShrink(rc::gen::resize(100, rc::gen::arbitrary<std::uint64_t>()));
}

/// The mean of (2.3) over every batch of the given size.
Vector mean_estimate(Objective& objective, const Vector& snapshot, const Vector& x, int size) {
  solver::Point anchor(snapshot, 0);
  solver::take_snapshot(objective, anchor);
  const std::vector<double> weights(size, 1.0 / size);
  Vector sum = Vector::Zero(x.size());
  Vector estimate(x.size());
  double batches = 0;
  for (unsigned subset = 1; subset < 1U << objective.terms(); ++subset) {
    if (std::popcount(subset) != size) continue;
    std::vector<Index> rows;
    for (unsigned rest = subset; rest != 0; rest &= rest - 1) rows.push_back(std::countr_zero(rest));
    solver::variance_reduced_gradient(objective, anchor, x, {rows, weights}, estimate);
    sum += estimate;
    ++batches;
  }
  return sum / batches;
}

RC_GTEST_PROP(Property, TheVarianceReducedGradientIsUnbiased, ()) {
  RandomData random(any_seed());
  const Index terms = random.integer(1, 6);
  const Index n = random.integer(1, 4);
  const auto size = static_cast<int>(random.integer(1, terms));
  const Matrix features = random.matrix(terms, n);
  const Vector labels = random.labels(features);
  const Vector snapshot = random.vector(n);
  const Vector x = random.vector(n);
  const auto plain = plain_logistic(features, labels);
  const auto cached = make_problem({features, labels}, {.intercept = false}).objective;
  Vector gradient(n);
  plain->snapshot(x, gradient);
  RC_ASSERT(distance(mean_estimate(*plain, snapshot, x, size), gradient) < 1e-13);
  RC_ASSERT(distance(mean_estimate(*cached, snapshot, x, size), gradient) < 1e-13);
}

/// A random instance of (3.2), with H = I or a caller's H, and the solver's answer to it.
struct RandomStep {
  Matrix jacobian;
  Matrix h;
  Vector g;
  Vector c;
  solver::Direction direction;

  RandomStep(RandomData& random, bool callers_h) {
    const Index n = random.integer(1, 12);
    const Index m = random.integer(0, n);
    jacobian = random.matrix(m, n) + 8 * Matrix::Identity(m, n);
    h = callers_h ? random.positive_definite(n) : Matrix(Matrix::Identity(n, n));
    g = random.vector(n);
    c = random.vector(m) * std::pow(10.0, random.integer(-12, 2));
    Problem problem{mean_squared_distance(Matrix::Zero(1, n)), {linear_equalities(jacobian, c)}};
    if (callers_h) problem.step_metric = [&](const Vector&, Matrix& metric) { metric = h; };
    solver::ConstraintStack constraints(problem.constraints, n);
    solver::KktSystem system(problem, constraints);
    RC_ASSERT(!system.update(Vector::Zero(n)).has_value());
    direction.d.resize(n);
    system.solve(g, c, direction);
  }
};

RC_GTEST_PROP(Property, TheDirectionSolvesTheKktSystem, (bool callers_h)) {
  RandomData random(any_seed());
  const RandomStep step(random, callers_h);
  const Vector& d = step.direction.d;
  const double rounding = 1e-11 * (1 + d.squaredNorm());
  RC_ASSERT(distance(step.jacobian.lazyProduct(d), -step.c) < rounding);

  const Vector force = step.h.lazyProduct(d) + step.g;
  const Vector y = least_squares(step.jacobian.transpose(), -force);
  RC_ASSERT(distance(step.jacobian.transpose().lazyProduct(y), -force) < rounding);
  RC_ASSERT(std::abs(step.direction.slope() - step.g.dot(d)) < rounding);
  RC_ASSERT(std::abs(step.direction.c_dot_y - step.c.dot(y)) <= rounding * step.c.norm());
}

// Δl ≥ τ max(dᵀHd, 0) + σ‖c‖₁    (3.9)
RC_GTEST_PROP(Property, TheMeritParameterGivesEnoughModelReduction, (bool callers_h)) {
  RandomData random(any_seed());
  const RandomStep step(random, callers_h);
  const Vector& d = step.direction.d;
  const Options options{.method = Method::svr_sqp_a, .sigma = static_cast<double>(random.integer(1, 9)) / 10};
  const double before = std::pow(10.0, random.integer(-2, 3));
  const double tau = solver::next_merit_parameter(before, step.direction, options);
  RC_ASSERT(tau > 0.0);
  RC_ASSERT(tau <= before);

  const double violation = step.c.lpNorm<1>();
  const double reduction = -tau * step.g.dot(d) + violation;
  const double rounding = 1e-12 * tau * (1 + d.squaredNorm());
  RC_ASSERT(reduction + rounding >= tau * d.dot(step.h.lazyProduct(d)) + options.sigma * violation);
  RC_ASSERT(std::abs(solver::model_reduction(tau, step.direction) - reduction) <=
            rounding + 1e-14 * violation);
}

RC_GTEST_PROP(Property, TheMeritParameterNeverRises, ()) {
  const std::uint64_t seed = any_seed();
  RandomData random(seed);
  Problem problem = make_problem(random.classification(12, 4), {.intercept = false});
  problem.constraints = {unit_sphere(), random.equalities(random.integer(0, 1), 4)};
  problem.start = random.vector(4);
  const Method method = *rc::gen::element(Method::svr_sqp_a, Method::svr_sqp_c, Method::sto_sqp);
  const Result result =
      solve(problem, {.method = method, .seed = seed, .batch_size = 3, .merit_parameter = 100});
  RC_ASSERT(result.history.size() > 1U);
  double tau = 100;
  for (const Iteration& row : result.history) {
    RC_ASSERT(row.merit_parameter > 0.0);
    RC_ASSERT(row.merit_parameter <= tau);
    tau = row.merit_parameter;
  }
}

RC_GTEST_PROP(Property, ABatchHasDistinctRowsOfEqualWeight, ()) {
  const std::uint64_t seed = any_seed();
  RandomData random(seed);
  const Index terms = random.integer(1, 40);
  solver::UniformSampler sampler(terms, seed);
  for (int draw = 0; draw < 5; ++draw) {
    const Index size = random.integer(1, terms);
    const Batch batch = sampler.draw(size);
    const std::set<Index> rows(batch.indices.begin(), batch.indices.end());
    RC_ASSERT(std::ssize(batch.indices) == size && std::ssize(batch.weights) == size);
    RC_ASSERT(std::ssize(rows) == size);
    RC_ASSERT(*rows.begin() >= 0 && *rows.rbegin() < terms);
    for (const double weight : batch.weights) RC_ASSERT(weight == 1.0 / static_cast<double>(size));
  }
}

// Two rows of five can be drawn in 10 ways, and two such batches in 100.
TEST(Sampler, BatchesAreUniformAndIndependent) {
  constexpr int expected = 200;
  solver::UniformSampler sampler(5, 0);
  const auto draw = [&] {
    const Batch batch = sampler.draw(2);
    return (1 << batch.indices[0]) | (1 << batch.indices[1]);
  };
  std::map<int, int> counts;
  for (int k = 0; k < 100 * expected; ++k) {
    const int first = draw();
    ++counts[32 * first + draw()];
  }
  ASSERT_EQ(counts.size(), 100U);
  double chi_squared = 0;
  for (const auto& [batches, count] : counts) chi_squared += std::pow(count - expected, 2) / expected;
  EXPECT_LT(chi_squared, 170);  // Five standard deviations above its mean of 99
}

}  // namespace
}  // namespace svrsqp::testing
