#include "model/start.hpp"

#include <algorithm>
#include <cmath>

#include "solver/constraint_stack.hpp"
#include "solver/evaluation.hpp"
#include "solver/sampling.hpp"

namespace svrsqp::model {

Vector default_start(const Problem& problem, Vector origin) {
  const Index n = problem.objective->dimension();
  if (std::ranges::all_of(problem.constraints, &Constraints::is_linear)) return origin;
  solver::ConstraintStack constraints(problem.constraints, n);
  Vector residuals(constraints.count());
  const auto is_defined_at = [&](const Vector& x) {
    constraints.evaluate(x, residuals);
    constraints.update_jacobian(x);
    return solver::all_finite(residuals) && constraints.jacobian_is_finite();
  };
  if (is_defined_at(origin)) return origin;

  // Positive points and points of mixed sign take turns, ever further out.
  const Vector units = problem.objective->traits().scales.cwiseInverse() / std::sqrt(n);
  solver::Random random = solver::make_random(0, solver::Stream::start);
  constexpr int most_attempts = 64;  // The last is 1e7 units out
  for (int attempt = 0; attempt < most_attempts; ++attempt) {
    Vector x = std::pow(1.3, attempt) * solver::random_direction(n, random).cwiseProduct(units);
    if (attempt % 2 == 0) x = x.cwiseAbs();
    if (attempt % 4 < 2) x += origin;  // The origin's intercept may be what is undefined
    if (is_defined_at(x)) return x;
  }
  return origin;  // The solver reports what is undefined there
}

}  // namespace svrsqp::model
