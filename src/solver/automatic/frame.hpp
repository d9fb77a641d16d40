#pragma once

#include <memory>

#include "solver/automatic/level_sets.hpp"
#include "solver/linear_model.hpp"
#include "solver/polyhedral/polyhedron.hpp"

namespace svrsqp::solver {

/// The current iterate as the default method sees it. The stack's Jacobian is at this point too, until a line
/// search moves it.
struct Frame {
  Frame(ConstraintStack& stack, const Separable& terms, Point start, Vector unit, int thread_count,
        const ModelScales* model_scales = nullptr)
      : constraints(stack),
        separable(terms),
        threads(thread_count),
        model(model_scales),
        units{stack, std::move(unit),
              model != nullptr ? model->curvature * model->predictor * model->predictor : 1},
        geometry(make_geometry()),
        point(std::move(start)),
        multipliers(stack.count()) {}
  Frame(const Frame&) = delete;
  Frame& operator=(const Frame&) = delete;

  /// True if there are inequalities, bounds or an L1 term.
  bool is_polyhedral() const { return constraints.has_inequalities() || !separable.is_empty(); }

  std::unique_ptr<Geometry> make_geometry() const {
    if (is_polyhedral()) return std::make_unique<Polyhedron>(constraints, separable, units, threads);
    return std::make_unique<LevelSets>(constraints, units, threads);
  }

  /// The geometry in detail: the first if the frame is polyhedral, and else the second.
  Polyhedron& polyhedron() const { return static_cast<Polyhedron&>(*geometry); }
  const RowSpace& rows() const { return static_cast<const LevelSets&>(*geometry).rows(); }

  /// Derives the rest from `point`, whose values and Jacobian must be finite.
  void settle() {
    geometry->move_to(point.x);
    length = units.length(point.x);
    if (model != nullptr) predictor_noise = epsilon * model->entries.dot(point.x.cwiseAbs());
    units.update_weights(geometry->row_lengths(), point.residuals, length);
    violation = units.violation(point.residuals);
    geometry->reduce(point, reduced_gradient, multipliers);
  }

  /// The violation that rounding alone may cause, here or a distance away.
  double violation_noise(double distance = 0) const {
    return units.violation_noise(length + distance) + 4 * epsilon * violation;
  }

  /// The gradient's rounding over ε times H's diagonal. Rows without curvature add to the first alone.
  double rounding_per_curvature(Index terms) const {
    return model == nullptr ? 1 : std::min(1 / model->curved_share, static_cast<double>(terms));
  }

  /// Multipliers carry the errors of every entry of the gradient into the others, as far as the rows touch
  /// those.
  Vector spread_by_multipliers(const Vector& errors) const {
    constexpr double amplified = 1e3;  // By rows that nearly depend on each other
    const Vector& lengths = geometry->row_lengths();
    const Vector touched =
        amplified * constraints.pull_magnitudes((lengths.array() > 0).select(lengths.cwiseInverse(), 0.0));
    return errors.cwiseMax(errors.cwiseProduct(units.unit).maxCoeff() *
                           touched.cwiseMin(units.unit.cwiseInverse()));
  }

  /// x = point.x + α unit ∘ step, within the bounds.
  void move(double alpha, const Vector& step, Vector& x) const {
    x = point.x + alpha * step.cwiseProduct(units.unit);
    separable.land(point.x, x);
  }

  ConstraintStack& constraints;
  const Separable& separable;
  int threads;
  const ModelScales* model;  ///< Null unless the objective is a linear model
  Units units;
  std::unique_ptr<Geometry> geometry;
  Point point;
  Vector multipliers;       ///< By least squares in scaled variables, with the right signs
  Vector reduced_gradient;  ///< unit ∘ (g + Jᵀy), less what bounds and the L1 term can balance
  double length = 0;        ///< ‖z‖
  double violation = 0;
  double predictor_noise = 0;  ///< How far the rounding of x and of its products may move a linear model's η
};

}  // namespace svrsqp::solver
