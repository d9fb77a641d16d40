#include "solver/published/lipschitz.hpp"

#include <fmt/format.h>

#include <stdexcept>

#include "solver/sampling.hpp"

namespace svrsqp::solver {
namespace {

// Power iteration on differences of the gradient. One random direction would see the Hessian's average
// eigenvalue, not its largest, and the steps would be several times too long.
template <class Gradient>
double largest_curvature(const Vector& x, const Vector& gradient, Random& random,
                         const Gradient& gradient_at) {
  constexpr int rounds = 10;
  constexpr double step = 1e-4;
  Vector direction = random_direction(x.size(), random);
  double curvature = 0;
  for (int round = 0; round < rounds; ++round) {
    direction = (gradient_at(x + step * direction) - gradient) / step;
    curvature = direction.norm();
    if (curvature == 0 || !std::isfinite(curvature)) break;
    direction /= curvature;
  }
  return curvature;
}

double estimate_objective(Objective& objective, const Point& start, Random& random) {
  Point probe = start;
  const double estimate =
      largest_curvature(start.x, start.gradient, random, [&](const Vector& x) -> const Vector& {
        probe.x = x;
        take_snapshot(objective, probe);
        return probe.gradient;
      });
  probe.x = start.x;
  take_snapshot(objective, probe);
  return estimate == 0 ? 1e-8 : estimate;  // A linear objective has L = 0, and the step rules divide by it
}

double estimate_block(const ConstraintStack::Block& block, const Vector& x, Random& random) {
  Matrix jacobian;
  const auto jacobian_at = [&](const Vector& at) -> const Matrix& {
    jacobian.setZero(block.count, x.size());
    block.source->jacobian(at, jacobian);
    require_size(jacobian, block.count, x.size(), "a block's Jacobian");
    return jacobian;
  };
  Matrix at_start;  // A copy, since each later call overwrites the last
  at_start = jacobian_at(x);
  double sum = 0;
  for (Index i = 0; i < block.count; ++i) {
    sum += largest_curvature(x, at_start.row(i).transpose(), random,
                             [&](const Vector& at) -> Vector { return jacobian_at(at).row(i).transpose(); });
  }
  return sum;
}

double constraint_constant(ConstraintStack& constraints, const Vector& x, Random& random) {
  double sum = 0;
  for (const ConstraintStack::Block& block : constraints.blocks()) {
    const std::optional<double> known = block.source->lipschitz();
    if (known && !(*known >= 0)) {
      throw std::invalid_argument(fmt::format("a block's lipschitz() is {}; it must be at least 0", *known));
    }
    sum += known ? *known : estimate_block(block, x, random);
  }
  return sum;
}

}  // namespace

LipschitzConstants lipschitz_constants(Objective& objective, ConstraintStack& constraints, const Point& start,
                                       const Options& options) {
  Random random = make_random(options.seed, Stream::lipschitz);
  return {options.lipschitz ? *options.lipschitz : estimate_objective(objective, start, random),
          options.constraint_lipschitz ? *options.constraint_lipschitz
                                       : constraint_constant(constraints, start.x, random)};
}

}  // namespace svrsqp::solver
