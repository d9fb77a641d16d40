// The point on the unit circle with the least mean squared distance to four given points.
#include <iostream>
#include <svrsqp/svrsqp.hpp>

int main() {
  using svrsqp::Index, svrsqp::Matrix, svrsqp::Vector;
  const Matrix points{{1, 0}, {0, 2}, {2, 1}, {0, 1}};

  svrsqp::Problem problem;
  problem.objective =
      svrsqp::make_objective(2, points.rows(), [&](const Vector& x, Index i, Vector& gradient) {
        gradient = x - points.row(i).transpose();
        return gradient.squaredNorm() / 2;
      });
  problem.constraints = {svrsqp::equalities(
      1, [](const Vector& x, Vector& c) { c[0] = x.squaredNorm() - 1; },
      [](const Vector& x, Matrix& jacobian) { jacobian.row(0) = 2 * x.transpose(); })};

  const svrsqp::Result result = svrsqp::solve(problem);
  std::cout << to_string(result.status) << ": x = " << result.x.transpose() << '\n';
  return result.x.isApprox(Vector{{0.6, 0.8}}, 1e-6) ? 0 : 1;
}
