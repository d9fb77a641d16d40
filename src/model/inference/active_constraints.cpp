#include "model/inference/active_constraints.hpp"

#include <algorithm>
#include <cmath>
#include <svrsqp/sum_constraints.hpp>
#include <utility>

namespace svrsqp::model {

ActiveConstraints::ActiveConstraints(const Problem& problem, const Result& result, double tolerance) {
  const Vector scales = problem.objective->traits().scales;
  Index first = 0;
  for (const auto& block : problem.constraints) {
    add_rows(*block, first, result, scales, 10 * std::min(tolerance, 1e-8));
    first += block->count();
  }
  add_bounds(problem, result.x);
}

// A multiplier whose pull is within the solver's `noise` counts as 0. Otherwise its curvature would seem to
// identify directions in which the loss is flat.
void ActiveConstraints::add_rows(Constraints& block, Index first, const Result& result, const Vector& scales,
                                 double noise) {
  const Index n = result.x.size();
  Vector lower = Vector::Zero(block.count());
  Vector upper = lower;
  Vector multipliers = lower;
  block.limits(lower, upper);
  Matrix jacobian = Matrix::Zero(block.count(), n);
  block.jacobian(result.x, jacobian);
  bool is_curved = false;
  for (Index i = 0; i < block.count(); ++i) {
    if (!result.active[first + i]) continue;
    if (lower[i] != upper[i]) ++inequalities;
    if (dynamic_cast<const SumConstraints*>(&block) != nullptr) depends_on_data = true;
    Vector gradient = jacobian.row(i).transpose();
    const double multiplier = result.multipliers[first + i];
    if (!block.is_linear() &&
        std::abs(multiplier) * gradient.cwiseAbs().cwiseQuotient(scales).maxCoeff() > noise) {
      multipliers[i] = multiplier;
      is_curved = true;
    }
    gradients.insert(block.is_linear() ? gradients.begin() + linear_rows++ : gradients.end(),
                     std::move(gradient));
  }
  if (!is_curved) return;
  if (curvature.size() == 0) curvature.setZero(n, n);
  block.add_curvature(result.x, multipliers, curvature);
}

void ActiveConstraints::add_bounds(const Problem& problem, const Vector& x) {
  for (Index j = 0; j < x.size(); ++j) {
    const bool at_lower = problem.lower.size() > 0 && x[j] <= problem.lower[j];
    const bool at_upper = problem.upper.size() > 0 && x[j] >= problem.upper[j];
    const bool at_kink = problem.l1.size() > 0 && problem.l1[j] > 0 && x[j] == 0;
    held.push_back(at_lower || at_upper || at_kink);
    if (at_lower != at_upper) ++inequalities;
  }
}

}  // namespace svrsqp::model
