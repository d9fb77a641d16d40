// Finds the point of the unit sphere nearest to a cloud of points. Vectors cross the library's boundary both
// ways, and each side frees some that the other made.

#include <cstdio>
#include <svrsqp/svrsqp.hpp>

namespace {

using svrsqp::Index;
using svrsqp::Matrix;
using svrsqp::Vector;

constexpr Index dimension = 19;
constexpr Index terms = 200;

bool solves() {
  const Matrix points = Matrix::Random(terms, dimension).array() + 0.5;
  svrsqp::Problem problem;
  problem.objective =
      svrsqp::make_objective(dimension, terms, [&](const Vector& x, Index i, Vector& gradient) {
        gradient = x - points.row(i).transpose();
        return gradient.squaredNorm() / 2;
      });
  problem.constraints = {svrsqp::equalities(
                             1, [](const Vector& x, Vector& values) { values[0] = x.squaredNorm() - 1; },
                             [](const Vector& x, Matrix& jacobian) { jacobian.row(0) = 2 * x.transpose(); }),
                         svrsqp::linear_equalities(Matrix::Identity(1, dimension), Vector::Zero(1))};
  problem.start = Vector::Constant(dimension, 0.2);

  svrsqp::Options options;
  options.epochs = 2000;
  const svrsqp::Result result = svrsqp::solve(problem, options);
  if (result.status != svrsqp::Status::converged) {
    std::printf("%s\n", result.message.c_str());
    return false;
  }

  const Vector& x = result.x;
  Vector residual = x - points.colwise().mean().transpose() + 2 * result.multipliers[0] * x;
  residual[0] += result.multipliers[1];
  const double stationarity = residual.lpNorm<Eigen::Infinity>();
  const double feasibility = std::abs(x.squaredNorm() - 1) + std::abs(x[0]);
  std::printf("stationarity %g, feasibility %g\n", stationarity, feasibility);
  return stationarity < 1e-7 && feasibility < 1e-7;
}

bool catches_input_errors() {
  try {
    svrsqp::read_dataset({"no such file"});
  } catch (const svrsqp::InputError&) {
    return true;
  }
  return false;
}

}  // namespace

int main() { return solves() && catches_input_errors() && !svrsqp::version().empty() ? 0 : 1; }
