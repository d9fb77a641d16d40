// The point on the unit circle with the least mean squared distance to points that are spread over MPI ranks:
//
//     mpirun -n 4 across_ranks
#include <cmath>
#include <iostream>
#include <numbers>
#include <svrsqp/mpi.hpp>
#include <svrsqp/svrsqp.hpp>

namespace {

bool find_nearest_point(const std::shared_ptr<svrsqp::Communicator>& ranks) {
  using svrsqp::Index, svrsqp::Matrix, svrsqp::Vector;

  // Each rank has points of its own, on a ring around (3, 4).
  constexpr Index count = 1000;
  Matrix points(count, 2);
  for (Index i = 0; i < count; ++i) {
    const double angle =
        2 * std::numbers::pi * static_cast<double>(ranks->rank() * count + i) / (count * ranks->size());
    points.row(i) << 3 + std::cos(angle), 4 + std::sin(angle);
  }
  const auto own = svrsqp::make_objective(2, count, [&](const Vector& x, Index i, Vector& gradient) {
    gradient = x - points.row(i).transpose();
    return gradient.squaredNorm() / 2;
  });

  svrsqp::Problem problem;
  problem.objective = svrsqp::distribute(own, ranks);
  problem.constraints = {svrsqp::equalities(
      1, [](const Vector& x, Vector& c) { c[0] = x.squaredNorm() - 1; },
      [](const Vector& x, Matrix& jacobian) { jacobian.row(0) = 2 * x.transpose(); })};

  const svrsqp::Result result = svrsqp::solve(problem);
  if (ranks->rank() == 0) std::cout << to_string(result.status) << ": x = " << result.x.transpose() << '\n';
  return result.x.isApprox(Vector{{0.6, 0.8}}, 1e-6);
}

}  // namespace

int main(int argc, char** argv) try {
  int provided = 0;
  MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &provided);
  const bool is_right = find_nearest_point(svrsqp::make_communicator(MPI_COMM_WORLD));
  MPI_Finalize();
  return is_right ? 0 : 1;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return MPI_Abort(MPI_COMM_WORLD, 1);
}
