// Finds the plane through the origin on which most of a cloud of points lies, despite gross outliers:
//
//     minimise  mean_i r_i² / (1 + r_i²),  with r_i = p_i · x,    subject to  ‖x‖² = 1
//
// The loss is bounded, so no point can pull far. Both it and the constraint are nonconvex.
#include <cmath>
#include <iostream>
#include <random>
#include <svrsqp/svrsqp.hpp>

namespace {

using svrsqp::Index;
using svrsqp::Matrix;
using svrsqp::Vector;

class RobustDistance final : public svrsqp::Objective {
 public:
  explicit RobustDistance(Matrix points) : points_(std::move(points)) {}

  Index dimension() const override { return points_.cols(); }
  Index terms() const override { return points_.rows(); }

  double evaluate(const Vector& x, const svrsqp::Batch& batch, Vector& gradient) override {
    double value = 0;
    gradient.setZero();
    for (std::size_t k = 0; k < batch.indices.size(); ++k) {
      const auto point = points_.row(batch.indices[k]);
      const double r = point.dot(x);
      const double damping = 1 / (1 + r * r);
      value += batch.weights[k] * r * r * damping;
      gradient += batch.weights[k] * 2 * r * damping * damping * point.transpose();
    }
    return value;
  }

 private:
  Matrix points_;
};

class UnitLength final : public svrsqp::Constraints {
 public:
  Index count() const override { return 1; }
  void evaluate(const Vector& x, Vector& values) override { values[0] = x.squaredNorm() - 1; }
  void jacobian(const Vector& x, Matrix& jacobian) override { jacobian.row(0) = 2 * x.transpose(); }
};

// Points close to the plane with this normal, except for every fifth, which lies far off.
Matrix make_cloud(const Vector& normal, Index count) {
  std::mt19937_64 engine(1);
  std::normal_distribution<double> gaussian;
  Matrix points(count, normal.size());
  for (Index i = 0; i < count; ++i) {
    auto point = points.row(i);
    for (double& entry : point) entry = gaussian(engine);
    const double height = i % 5 == 0 ? 10 + gaussian(engine) : 0.05 * gaussian(engine);
    point += (height - point.dot(normal)) * normal.transpose();
  }
  return points;
}

}  // namespace

int main() {
  const Vector normal = Vector{{1, 2, 2}} / 3;
  const svrsqp::Problem problem{.objective = std::make_shared<RobustDistance>(make_cloud(normal, 5000)),
                                .constraints = {std::make_shared<UnitLength>()},
                                .start = Vector{{0, 0, 1}}};

  if (const auto check = svrsqp::check_derivatives(problem, problem.start); !check.passed) {
    std::cerr << check.message << '\n';
    return 1;
  }

  svrsqp::Options options;
  options.callback = [](const svrsqp::Iteration& row, const Vector& /*x*/) {
    std::cout << "epoch " << row.epochs << ": objective " << row.objective << ", stationarity "
              << row.stationarity << '\n';
    return svrsqp::Action::proceed;
  };
  const svrsqp::Result result = svrsqp::solve(problem, options);
  std::cout << result.message << "\nnormal: " << result.x.transpose() << '\n';

  const bool found = std::abs(result.x.dot(normal)) > 0.9999;  // Either sign gives the same plane
  return result.status == svrsqp::Status::converged && found ? 0 : 1;
}
