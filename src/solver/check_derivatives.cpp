#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <stdexcept>
#include <svrsqp/check_derivatives.hpp>

#include "solver/constraint_stack.hpp"
#include "solver/dense_products.hpp"
#include "solver/evaluation.hpp"

namespace svrsqp {
namespace {

using solver::ConstraintStack;
using solver::Point;

class Comparison {
 public:
  explicit Comparison(double tolerance) : tolerance_(tolerance) {}

  /// `allowance` is the uncertainty of `expected`.
  template <class Describe>
  void add(double given, double expected, double allowance, const Describe& describe) {
    const double excess = std::abs(given - expected) - allowance;
    if (excess <= 0) return;
    const double error = std::isfinite(excess) ? excess / std::max(std::abs(given), std::abs(expected))
                                               : std::numeric_limits<double>::infinity();
    if (error <= check_.largest_error) return;
    check_.largest_error = error;
    check_.passed = error <= tolerance_;
    if (!check_.passed) check_.message = describe(given, expected);
  }

  DerivativeCheck result() const { return check_; }

 private:
  double tolerance_;
  DerivativeCheck check_{.message = "the derivatives agree with finite differences"};
};

// The objective, then the constraints.
Vector all_values(Objective& objective, ConstraintStack& constraints, Point& point) {
  solver::take_snapshot(objective, point);
  constraints.evaluate(point.x, point.residuals);
  Vector values(1 + constraints.count());
  values << point.objective, point.residuals + constraints.limits();
  return values;
}

// Central differences at two steps: their extrapolation is the estimate, and their gap bounds its error.
void compare_with_differences(Objective& objective, ConstraintStack& constraints, const Point& at,
                              Comparison& comparison) {
  constexpr double rounding = 100 * std::numeric_limits<double>::epsilon();
  const Matrix& jacobian = constraints.jacobian();
  // Values that cancel are still rounded at the size of their terms.
  Vector term_sizes(1 + constraints.count());
  term_sizes << at.gradient.cwiseAbs().dot(at.x.cwiseAbs()), jacobian.cwiseAbs() * at.x.cwiseAbs();
  Point moved = at;
  for (Index j = 0; j < at.x.size(); ++j) {
    const double step = 1e-6 * std::max(1.0, std::abs(at.x[j]));
    const auto values_at = [&](double steps) {
      moved.x[j] = at.x[j] + steps * step;
      return all_values(objective, constraints, moved);
    };
    const Vector ahead = values_at(1);
    const Vector fine = (ahead - values_at(-1)) / (2 * step);
    const Vector coarse = (values_at(2) - values_at(-2)) / (4 * step);
    moved.x[j] = at.x[j];
    for (Index i = 0; i < fine.size(); ++i) {
      const double allowance =
          std::abs(fine[i] - coarse[i]) + rounding * (std::abs(ahead[i]) + term_sizes[i]) / step;
      comparison.add(i == 0 ? at.gradient[j] : jacobian(i - 1, j), (4 * fine[i] - coarse[i]) / 3, allowance,
                     [&](double given, double expected) {
                       return fmt::format(
                           "the derivative of {} in x[{}] is {:.9g}, but finite differences give {:.9g}",
                           i == 0 ? "the objective" : constraints.name(i - 1), j, given, expected);
                     });
    }
  }
}

void compare_gradients(const Vector& given, const Vector& expected, double size, std::string_view hook,
                       Comparison& comparison) {
  for (Index j = 0; j < given.size(); ++j) {
    comparison.add(given[j], expected[j], 1e-9 * size, [&](double from_hook, double from_evaluate) {
      return fmt::format("entry {} from {} is {:.9g}, but evaluate, with the batch's weights, gives {:.9g}",
                         j, hook, from_hook, from_evaluate);
    });
  }
}

// The mean is split into two batches of all the terms, with unequal weights and in opposite orders. That
// shows an `evaluate` that ignores its weights, or takes them to be equal.
void compare_hooks(Objective& objective, Point at, Comparison& comparison) {
  const Index n = at.x.size();
  std::vector<Index> indices(objective.terms());
  std::iota(indices.begin(), indices.end(), 0);
  const double mean = 1.0 / static_cast<double>(indices.size());
  std::vector<double> weights(indices.size());
  const auto evaluate = [&](const Vector& x) {
    Point point(x, 0);
    point.objective = objective.evaluate(x, {indices, weights}, point.gradient);
    solver::require_size(point.gradient, n, "the objective's gradient");
    return point;
  };
  for (const Index i : indices) weights[i] = mean * (i % 2 == 0 ? 0.25 : 0.625);
  const Point rest = evaluate(at.x);
  for (double& weight : weights) weight = mean - weight;
  std::ranges::reverse(indices);
  std::ranges::reverse(weights);
  const Point here = evaluate(at.x);
  const Point there = evaluate(at.x + 1e-6 * at.x.cwiseAbs().cwiseMax(1.0));
  const double size = solver::largest_magnitude(here.gradient) + solver::largest_magnitude(there.gradient);
  compare_gradients(at.gradient, here.gradient + rest.gradient, size, "snapshot", comparison);
  comparison.add(
      at.objective, here.objective + rest.objective,
      1e-9 * (std::abs(here.objective) + std::abs(rest.objective)), [](double given, double expected) {
        return fmt::format(
            "the value from snapshot is {:.9g}, but evaluate, with the batch's weights, gives {:.9g}", given,
            expected);
      });
  if (!comparison.result().passed) return;

  Vector difference(n);
  solver::take_snapshot(objective, at);
  objective.gradient_difference(there.x, at.x, {indices, weights}, difference);
  solver::require_size(difference, n, "the objective's gradient difference");
  compare_gradients(difference, there.gradient - here.gradient, size, "gradient_difference", comparison);
}

}  // namespace

DerivativeCheck check_derivatives(const Problem& problem, const Vector& x, double tolerance) {
  solver::require_valid(problem);
  solver::require_size(x, problem.objective->dimension(), "x");
  if (!(tolerance > 0))
    throw std::invalid_argument(fmt::format("tolerance is {}; it must be above 0", tolerance));
  Objective& objective = *problem.objective;
  objective.prepare(1);
  ConstraintStack constraints(problem.constraints, x.size());
  Point at(x, constraints.count());
  all_values(objective, constraints, at);
  constraints.update_jacobian(x);
  if (std::string fault = solver::first_fault(at, constraints); !fault.empty()) {
    return {.passed = false, .largest_error = std::numeric_limits<double>::infinity(), .message = fault};
  }
  Comparison comparison(tolerance);
  compare_with_differences(objective, constraints, at, comparison);
  if (comparison.result().passed) compare_hooks(objective, at, comparison);
  return comparison.result();
}

}  // namespace svrsqp
