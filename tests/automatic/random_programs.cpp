#include "random_programs.hpp"

#include <numeric>
#include <svrsqp/fit.hpp>

#include "support/problems.hpp"

namespace svrsqp::testing {
namespace {

constexpr double no_limit = std::numeric_limits<double>::infinity();

bool one_in(Index count, RandomData& random) { return random.integer(1, count) == 1; }

// Nothing, a gap, or no limit at all.
double random_room(RandomData& random) {
  const Index kind = random.integer(0, 2);
  return kind == 0 ? 0 : kind == 1 ? std::abs(random.vector(1)[0]) : no_limit;
}

// Σ (a_i · x − b_i)² / 2 over fewer rows than variables, perhaps; a ridge comes only with many variables.
std::shared_ptr<Objective> random_squares(Index n, RandomData& random) {
  const Matrix a = random.matrix(random.integer(1, std::min<Index>(2 * n, 30)), n);
  const Vector b = 3 * random.vector(a.rows());
  const double ridge = n > 100 ? 1 : 0;
  return make_objective(n, a.rows(), [=](const Vector& x, Index i, Vector& gradient) {
    const double* row = a.data() + i * n;
    const double* in = x.data();
    double* out = gradient.data();
    const double residual = std::inner_product(row, row + n, in, -b[i]);
    for (Index j = 0; j < n; ++j) out[j] = residual * row[j] + ridge * in[j];
    return (residual * residual + ridge * std::inner_product(in, in + n, in, 0.0)) / 2;
  });
}

std::shared_ptr<Constraints> random_rows(const Vector& feasible, RandomData& random) {
  const Index n = feasible.size();
  Matrix a = random.matrix(random.integer(0, n > 100 ? 6 : 2 * n), n);
  for (Index i = 0; i < a.rows(); ++i) {
    const Index kind = random.integer(0, 7);
    if (kind == 0 && i > 0) a.row(i) = (one_in(2, random) ? -2 : 1) * a.row(random.integer(0, i - 1));
    if (kind == 1 && i > 1) a.row(i) = a.row(i - 1) + a.row(i - 2);
    if (kind == 2) a.row(i).setOnes();
    if (kind != 3 && kind != 4) continue;
    a.row(i).setZero();  // An ordering, or now and then a row of zeros
    a(i, random.integer(0, n - 1)) += 1;
    a(i, random.integer(0, n - 1)) -= 1;
  }
  Vector lower = a * feasible;
  Vector upper = lower;
  for (Index i = 0; i < a.rows(); ++i) {
    lower[i] -= random_room(random);
    upper[i] += random_room(random);
  }
  return linear_inequalities(a, lower, upper);
}

std::shared_ptr<Constraints> ball_around(const Vector& centre, double squared_radius) {
  return inequalities(
      Vector::Constant(1, -no_limit), Vector::Constant(1, squared_radius),
      [=](const Vector& x, Vector& values) { values[0] = (x - centre).squaredNorm(); },
      [=](const Vector& x, Matrix& jacobian) { jacobian = 2 * (x - centre).transpose(); });
}

}  // namespace

Problem random_program(std::uint64_t seed, Index fewest_variables, Index most_variables) {
  RandomData random(seed);
  const Index n = random.integer(fewest_variables, most_variables);
  Problem problem;
  if (seed % 2 == 0) {
    const Index rows = n > 100 ? 60 : one_in(4, random) ? 3000 : 100;
    problem = make_problem(random.classification(rows, n), {.l2 = n > 100 ? 1e-1 : 1e-3, .intercept = false});
  } else {
    problem.objective = random_squares(n, random);
  }
  Vector feasible = random.vector(n) / std::sqrt(n);
  for (double& entry : feasible) entry = one_in(3, random) ? 0 : entry;
  problem.constraints = {random_rows(feasible, random)};
  if (one_in(3, random)) {
    const Vector centre = random.vector(n) / std::sqrt(n);
    problem.constraints.push_back(ball_around(centre, (feasible - centre).squaredNorm() + 0.1));
  }
  if (!one_in(4, random)) {
    problem.lower = problem.upper = feasible;
    for (double& lower : problem.lower) lower -= random_room(random);
    for (double& upper : problem.upper) upper += random_room(random);
  }
  if (one_in(2, random)) problem.l1 = (one_in(2, random) ? 0.02 : 0.5) * random.vector(n).cwiseMax(0.0);
  if (one_in(2, random)) problem.start = 3 * random.vector(n);
  return problem;
}

}  // namespace svrsqp::testing
