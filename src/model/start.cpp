#include "model/start.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

#include "model/mean_rows.hpp"
#include "solver/constraint_stack.hpp"
#include "solver/evaluation.hpp"
#include "solver/sampling.hpp"

namespace svrsqp::model {
namespace {

// For means, a needless trial would be a pass over the data.
bool is_defined_everywhere(const std::shared_ptr<Constraints>& block) {
  const auto* means = dynamic_cast<const MeanRows*>(block.get());
  return block->is_linear() || (means != nullptr && means->is_defined_everywhere());
}

Vector within_bounds(const Problem& problem, const Vector& x) {
  return problem.lower.size() == 0 ? x : x.cwiseMax(problem.lower).cwiseMin(problem.upper);
}

// A bound may be just where a constraint is undefined, so an entry that would reach one turns towards the
// side with more room, and stops short of that side's bound.
Vector step_inside(const Problem& problem, const Vector& from, const Vector& step) {
  Vector x = from + step;
  for (Index j = 0; j < problem.lower.size(); ++j) {
    if (problem.lower[j] < x[j] && x[j] < problem.upper[j]) continue;
    const double above = problem.upper[j] - from[j];
    const double below = from[j] - problem.lower[j];
    const double distance = 1 / (1 / std::abs(step[j]) + 1 / std::max(above, below));
    x[j] = from[j] + (above >= below ? distance : -distance);
  }
  return within_bounds(problem, x);
}

}  // namespace

Vector default_start(const Problem& problem, Vector origin) {
  const Index n = problem.objective->dimension();
  origin = within_bounds(problem, origin);
  std::vector<std::shared_ptr<Constraints>> doubtful = problem.constraints;
  std::erase_if(doubtful, is_defined_everywhere);
  if (doubtful.empty()) return origin;
  solver::ConstraintStack constraints(doubtful, n);
  Vector residuals(constraints.count());
  const auto is_defined_at = [&](const Vector& x) {
    constraints.evaluate(x, residuals);
    constraints.update_jacobian(x);
    return solver::all_finite(residuals) && constraints.jacobian_is_finite();
  };
  if (is_defined_at(origin)) return origin;

  // Positive steps and steps of mixed sign take turns, ever further out.
  const Vector zero = within_bounds(problem, Vector::Zero(n));
  const Vector units = problem.objective->traits().scales.cwiseInverse() / std::sqrt(n);
  solver::Random random = solver::make_random(0, solver::Stream::start);
  constexpr int most_attempts = 64;  // The last is 1e7 units out
  for (int attempt = 0; attempt < most_attempts; ++attempt) {
    Vector step = std::pow(1.3, attempt) * solver::random_direction(n, random).cwiseProduct(units);
    if (attempt % 2 == 0) step = step.cwiseAbs();
    // The origin's intercept may be what is undefined.
    Vector x = step_inside(problem, attempt % 4 < 2 ? origin : zero, step);
    if (is_defined_at(x)) return x;
  }
  return origin;  // The solver reports what is undefined there
}

}  // namespace svrsqp::model
