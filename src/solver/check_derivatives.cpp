#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <functional>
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

constexpr Index widest_curvature = 500;  // Beyond this, n × n differences cost too much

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
  values << point.objective, point.residuals + constraints.offsets();
  return values;
}

struct Differences {
  Matrix values;  // Column j is the derivative in x[j]
  Matrix allowances;
};

// Central differences at two steps: their extrapolation is the estimate, and their gap bounds its error.
// Values that cancel are still rounded at the size of their terms, which `term_sizes` gives.
Differences differentiate(const std::function<Vector(const Vector&)>& function, const Vector& x,
                          const Vector& term_sizes) {
  constexpr double rounding = 100 * std::numeric_limits<double>::epsilon();
  Differences found{Matrix(term_sizes.size(), x.size()), Matrix(term_sizes.size(), x.size())};
  Vector moved = x;
  for (Index j = 0; j < x.size(); ++j) {
    const double step = 1e-6 * std::max(1.0, std::abs(x[j]));
    const auto values_at = [&](double steps) {
      moved[j] = x[j] + steps * step;
      return function(moved);
    };
    const Vector ahead = values_at(1);
    const Vector fine = (ahead - values_at(-1)) / (2 * step);
    const Vector coarse = (values_at(2) - values_at(-2)) / (4 * step);
    moved[j] = x[j];
    found.values.col(j) = (4 * fine - coarse) / 3;
    found.allowances.col(j) = (fine - coarse).cwiseAbs() + rounding * (ahead.cwiseAbs() + term_sizes) / step;
  }
  return found;
}

void compare_with_differences(Objective& objective, ConstraintStack& constraints, const Point& at,
                              Comparison& comparison) {
  const Matrix& jacobian = constraints.jacobian();
  Vector term_sizes(1 + constraints.count());
  term_sizes << at.gradient.cwiseAbs().dot(at.x.cwiseAbs()), jacobian.cwiseAbs() * at.x.cwiseAbs();
  Point moved = at;
  const auto values_at = [&](const Vector& x) {
    moved.x = x;
    return all_values(objective, constraints, moved);
  };
  const Differences found = differentiate(values_at, at.x, term_sizes);
  for (Index j = 0; j < at.x.size(); ++j) {
    for (Index i = 0; i < term_sizes.size(); ++i) {
      comparison.add(i == 0 ? at.gradient[j] : jacobian(i - 1, j), found.values(i, j), found.allowances(i, j),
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

// Its value and gradient must be the snapshot's. Returns its diagonal.
Vector compare_survey(Objective& objective, const Point& at, const Vector& magnitudes,
                      Comparison& comparison) {
  const Index n = at.x.size();
  Survey survey;
  Vector gradient(n);
  const double value = objective.survey(at.x, gradient, survey);
  solver::require_size(gradient, n, "the objective's gradient");
  if (survey.diagonal.size() > 0) solver::require_size(survey.diagonal, n, "the survey's diagonal");
  if (survey.scores.size() > 0)
    solver::require_size(survey.scores, objective.terms(), "the survey's vector of scores");
  compare_gradients(gradient, at.gradient, magnitudes.maxCoeff(), "survey", comparison);
  comparison.add(value, at.objective, 1e-9 * (std::abs(at.objective) + magnitudes.dot(at.x.cwiseAbs())),
                 [](double given, double expected) {
                   return fmt::format("the value from survey is {:.9g}, but snapshot gives {:.9g}", given,
                                      expected);
                 });
  for (Index i = 0; i < survey.scores.size(); ++i) {
    comparison.add(survey.scores[i], std::abs(survey.scores[i]), 0, [&](double given, double /*expected*/) {
      return fmt::format("score {} from survey is {:.9g}; it must be finite and at least 0", i, given);
    });
  }
  return survey.diagonal;
}

void compare_upper_triangle(const Matrix& hessian, const Differences& found, std::string_view owner,
                            Comparison& comparison) {
  solver::require_size(hessian, found.values.rows(), found.values.cols(),
                       fmt::format("the curvature of {}", owner));
  for (Index i = 0; i < hessian.rows(); ++i) {
    for (Index j = i; j < hessian.cols(); ++j) {
      comparison.add(
          hessian(i, j), found.values(i, j), found.allowances(i, j), [&](double given, double expected) {
            return fmt::format(
                "entry ({}, {}) from add_curvature of {} is {:.9g}, but finite differences give {:.9g}", i, j,
                owner, given, expected);
          });
    }
  }
}

// The mean's Hessian from two batches with unequal weights, which shows a hook that ignores them or
// overwrites.
Matrix curvature_in_two_batches(Objective& objective, const Vector& x) {
  std::vector<Index> indices(objective.terms());
  std::iota(indices.begin(), indices.end(), 0);
  const double mean = 1.0 / static_cast<double>(indices.size());
  std::vector<double> weights(indices.size());
  for (const Index i : indices) weights[i] = mean * (i % 2 == 0 ? 0.25 : 0.625);
  Matrix hessian = Matrix::Zero(x.size(), x.size());
  objective.add_curvature(x, {indices, weights}, hessian);
  for (double& weight : weights) weight = mean - weight;
  objective.add_curvature(x, {indices, weights}, hessian);
  return hessian;
}

void compare_objective_curvature(Objective& objective, const Point& at, Comparison& comparison) {
  const Index n = at.x.size();
  Vector magnitudes(n);
  objective.gradient_magnitudes(at.x, magnitudes);
  solver::require_size(magnitudes, n, "the objective's vector of gradient magnitudes");
  const Vector diagonal = compare_survey(objective, at, magnitudes, comparison);
  const bool has_curvature = objective.traits().has_curvature;
  if (n > widest_curvature || (!has_curvature && diagonal.size() == 0)) return;

  const auto gradient_at = [&](const Vector& x) {
    Point point(x, 0);
    solver::take_snapshot(objective, point);
    return point.gradient;
  };
  const Differences found = differentiate(gradient_at, at.x, magnitudes);
  if (has_curvature)
    compare_upper_triangle(curvature_in_two_batches(objective, at.x), found, "the objective", comparison);
  for (Index j = 0; j < diagonal.size(); ++j) {
    comparison.add(diagonal[j], found.values(j, j), found.allowances(j, j),
                   [&](double given, double expected) {
                     return fmt::format(
                         "entry {} of the diagonal from survey is {:.9g}, but finite differences give {:.9g}",
                         j, given, expected);
                   });
  }
}

// Unequal multipliers show rows that are mixed up.
void compare_constraint_curvature(ConstraintStack& constraints, const Vector& x, Comparison& comparison) {
  if (x.size() > widest_curvature) return;
  for (const ConstraintStack::Block& block : constraints.blocks()) {
    if (block.linear || block.count == 0) continue;
    const Vector multipliers = Vector::LinSpaced(block.count, 0.7, 1.9);
    Matrix hessian = Matrix::Zero(x.size(), x.size());
    if (!block.source->add_curvature(x, multipliers, hessian)) continue;
    const auto rows_at = [&](const Vector& point) {
      constraints.update_jacobian(point);
      return constraints.jacobian().middleRows(block.first, block.count);
    };
    const auto gradient_at = [&](const Vector& point) {
      return Vector(rows_at(point).transpose().lazyProduct(multipliers));
    };
    const Vector term_sizes = rows_at(x).cwiseAbs().transpose().lazyProduct(multipliers);
    const std::string owner =
        (block.count > 1 ? "the block that starts with " : "") + constraints.name(block.first);
    compare_upper_triangle(hessian, differentiate(gradient_at, x, term_sizes), owner, comparison);
  }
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
  if (comparison.result().passed) compare_objective_curvature(objective, at, comparison);
  if (comparison.result().passed) compare_constraint_curvature(constraints, x, comparison);
  return comparison.result();
}

}  // namespace svrsqp
