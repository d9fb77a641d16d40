#include "solver/evaluation.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <stdexcept>

#include "solver/constraint_stack.hpp"

namespace svrsqp::solver {
namespace {

Index first_not_finite(const double* values) {
  Index k = 0;
  while (std::isfinite(values[k])) ++k;
  return k;
}

}  // namespace

void require_size(const Vector& vector, Index size, std::string_view what) {
  if (vector.size() == size) return;
  throw std::invalid_argument(fmt::format("{} has {} entries; it must have {}", what, vector.size(), size));
}

void require_size(const Matrix& matrix, Index rows, Index columns, std::string_view what) {
  if (matrix.rows() == rows && matrix.cols() == columns) return;
  throw std::invalid_argument(
      fmt::format("{} is {} x {}; it must be {} x {}", what, matrix.rows(), matrix.cols(), rows, columns));
}

void require_valid(const Problem& problem) {
  if (!problem.objective) throw std::invalid_argument("objective is null; a problem must have one");
  const Index n = problem.objective->dimension();
  if (n < 1)
    throw std::invalid_argument(fmt::format("the objective's dimension is {}; it must be at least 1", n));
  if (const Index terms = problem.objective->terms(); terms < 1) {
    throw std::invalid_argument(fmt::format("the objective has {} terms; it must have at least 1", terms));
  }
  for (std::size_t k = 0; k < problem.constraints.size(); ++k) {
    if (!problem.constraints[k]) {
      throw std::invalid_argument(fmt::format("constraints[{}] is null; each block must exist", k));
    }
    if (const Index count = problem.constraints[k]->count(); count < 0) {
      throw std::invalid_argument(
          fmt::format("constraints[{}] has {} rows; it must have at least 0", k, count));
    }
  }
  if (problem.start.size() == 0) return;
  require_size(problem.start, n, "start");
  if (!all_finite(problem.start)) {
    const Index j = first_not_finite(problem.start.data());
    throw std::invalid_argument(fmt::format("start[{}] is {}; it must be finite", j, problem.start[j]));
  }
}

// 0 · v is 0 for a finite v and NaN otherwise, and a sum has no branches.
bool all_finite(const double* values, Index count) {
  return (0.0 * Eigen::Map<const Vector>(values, count)).sum() == 0;
}

void take_snapshot(Objective& objective, Point& point) {
  point.objective = objective.snapshot(point.x, point.gradient);
  require_size(point.gradient, point.x.size(), "the objective's gradient");
}

void add_mean_curvature(Objective& objective, const Vector& x, Matrix& hessian) {
  constexpr Index most = Index{1} << 18;
  const Index terms = objective.terms();
  const std::vector<double> weights(std::min(most, terms), 1.0 / static_cast<double>(terms));
  std::vector<Index> indices;
  for (Index first = 0; first < terms; first += most) {
    indices.resize(std::min(most, terms - first));
    std::iota(indices.begin(), indices.end(), first);
    objective.add_curvature(x, {indices, std::span(weights).first(indices.size())}, hessian);
  }
}

std::string first_fault(const Point& point, const ConstraintStack& constraints) {
  if (!all_finite(point.x)) {
    const Index j = first_not_finite(point.x.data());
    return fmt::format("x[{}] is {}", j, point.x[j]);
  }
  if (!all_finite(point.residuals)) {
    const Index i = first_not_finite(point.residuals.data());
    return fmt::format("the value of {} is {}", constraints.name(i), point.residuals[i]);
  }
  if (!std::isfinite(point.objective)) return fmt::format("the objective is {}", point.objective);
  if (!all_finite(point.gradient)) {
    const Index j = first_not_finite(point.gradient.data());
    return fmt::format("the objective's derivative in x[{}] is {}", j, point.gradient[j]);
  }
  if (!constraints.jacobian_is_finite()) {
    const Matrix& jacobian = constraints.jacobian();
    const Index k = first_not_finite(jacobian.data());
    return fmt::format("the derivative of {} in x[{}] is {}", constraints.name(k / jacobian.cols()),
                       k % jacobian.cols(), jacobian.data()[k]);
  }
  return {};
}

}  // namespace svrsqp::solver
