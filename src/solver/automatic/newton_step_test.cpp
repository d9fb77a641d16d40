#include "solver/automatic/newton_step_test.hpp"

#include <algorithm>
#include <cmath>

namespace svrsqp::solver {
namespace {

// The share of a variable's size that is negligible. A gradient of tol leaves a step of 1e3 tol in an
// ordinary problem. A loose tol is often meant for the constraints, or for differences, so above 1e-8 the
// share grows as its root.
double negligible_for(double tol, const ModelScales* model) {
  constexpr double least = 1e-9;  // Below this, the step's own rounding would decide
  constexpr double most = 1e-2;
  if (model != nullptr && model->least_tol > 0) return 1e3 * model->least_tol;
  return std::clamp(std::min(1e3 * tol, std::sqrt(tol) / 10), least, most);
}

}  // namespace

NewtonStepTest::NewtonStepTest(Objective& objective, const Frame& frame, CurvatureModel& curvature,
                               GradientSizes* sizes, Vector diagonal, double tol)
    : frame_(frame),
      model_(LinearModel::from(objective)),
      curvature_(curvature),
      sizes_(sizes),
      diagonal_(std::move(diagonal)),
      terms_(objective.terms()),
      tol_(tol),
      negligible_(negligible_for(tol, frame.model)) {}

// The gradient's rounding is a few ε times H's diagonal, for a variable of ordinary size. This much damping
// keeps the step that it causes negligible, even where H is singular.
bool NewtonStepTest::passes(bool last_chance) {
  if (diagonal_.size() > 0) return passes_by_diagonal(last_chance);
  const double noise = (last_chance ? 100 : 1) * std::min(10 * epsilon / negligible_, 1e-9) *
                       frame_.rounding_per_curvature(terms_);
  const std::optional<Vector> step = newton_step(noise);
  if (!step) return false;
  return model_ != nullptr ? leaves_predictions(*step, noise, last_chance)
                           : gains_nothing(*step, last_chance);
}

// Along the constraints, in the user's units.
std::optional<Vector> NewtonStepTest::newton_step(double damping) {
  plan_.normal = {Vector::Zero(frame_.is_polyhedral() ? frame_.point.x.size() : frame_.rows().capacity()),
                  frame_.violation};
  if (!curvature_.solve_undamped(frame_, damping, plan_)) return std::nullopt;
  if (plan_.untaken.size() > 0) plan_.step += plan_.untaken;
  if (!all_finite(plan_.step)) return std::nullopt;
  return plan_.step.cwiseProduct(frame_.units.unit);
}

// Each variable alone. An absolute tolerance lets a variable with one row of N be off by about N tol, and
// this holds it to the same if that row is light.
bool NewtonStepTest::passes_by_diagonal(bool last_chance) const {
  const ModelScales& model = *frame_.model;
  constexpr double most = 1e-2;
  constexpr double least_terms = 1e5;  // L-BFGS gains each further digit slowly
  const double share =
      std::max(negligible_, std::min(most, std::max(least_terms, static_cast<double>(terms_)) * tol_));
  const double limit = share * model.predictor + (last_chance ? 1e4 : 100) * frame_.predictor_noise;
  const Eigen::ArrayXd slopes = frame_.reduced_gradient.array().abs() / frame_.units.unit.array();
  return (slopes * model.entries.array() <= limit * diagonal_.array() || diagonal_.array() == 0).all();
}

// A Gram matrix understates a step between collinear columns, whose entries cancel in η. Only those entries
// show that it matters, so they are tested one by one unless H comes from the rows.
bool NewtonStepTest::leaves_predictions(const Vector& step, double damping, bool last_chance) {
  const ModelScales& model = *frame_.model;
  const double limit = negligible_ * model.predictor + (last_chance ? 1e3 : 10) * frame_.predictor_noise;
  if (largest_magnitude(step.cwiseProduct(model.entries)) <= limit) return true;
  // No step helps, and this one promises less than the rounding of f: the minimum is flat.
  const double gain = std::abs(frame_.reduced_gradient.dot(plan_.step)) + std::abs(plan_.curvature);
  const double rounding =
      std::max(10 * epsilon * std::abs(frame_.point.objective), model.slope * frame_.predictor_noise);
  if (last_chance && gain <= rounding) return true;
  // Separated rows lose about as much as their gradient, so this is tol relative to the loss's own size.
  const bool has_little_to_gain = last_chance || gain <= 3 * tol_ * model.slope * model.predictor;
  const bool is_harmless =
      (curvature_.is_factorized_from_rows() && model_->moves_no_prediction(step, limit)) ||
      (has_little_to_gain && !frame_.separable.has_l1() && model_->only_separates(frame_.point.x, step));
  if (!is_harmless) return false;
  if (has_little_to_gain && std::abs(frame_.point.objective) <= 10 * gain)
    return true;  // All rows are separated
  // A part of the step that only the damping bounds shows when the damping changes. If it moves no
  // prediction, it may lead far, to relieve a constraint or a penalty. Otherwise it only separates rows.
  constexpr double heavier = 10;
  const std::optional<Vector> shorter = newton_step(heavier * damping);
  if (!shorter) return false;
  const Vector flat_part = step - *shorter;
  const double size = largest_magnitude(flat_part.cwiseProduct(model.entries));
  return size <= limit || !model_->moves_no_prediction(flat_part, size / heavier);
}

// Where f is flat, as x⁴ is, or has its infimum far away, the step stays long while its gain vanishes. The
// gain must then be negligible beside f, unless f vanishes too.
bool NewtonStepTest::gains_nothing(const Vector& step, bool last_chance) {
  const double gain = std::abs(frame_.reduced_gradient.dot(plan_.step));
  const double share = last_chance ? negligible_ : negligible_ * negligible_;
  const bool is_short = (step.array().abs() <= negligible_ * sizes_->variables().array()).all();
  const bool is_slight = gain <= share * sizes_->objective_range();

  // Each step gains most of what is left of f. One long step of that kind may only be the last of a
  // quadratic.
  constexpr double most_steps_to_zero = 4;
  constexpr int patience = 10;
  const bool vanishes = is_slight && std::abs(frame_.point.objective) <= most_steps_to_zero * gain;
  vanishing_steps_ = vanishes ? vanishing_steps_ + 1 : 0;
  if (vanishes && (is_short || last_chance || vanishing_steps_ >= patience)) return true;
  return (is_short ||
          (is_slight && gain <= share * (std::abs(frame_.point.objective) + sizes_->change_by_terms()))) &&
         is_level(last_chance);
}

// A quasi-Newton H is only a guess where no step has gone, as along a valley. This needs none: with no
// curvature at all, moving a variable by its own magnitude would gain little of f. Failing that, the slope
// must be rounding.
bool NewtonStepTest::is_level(bool last_chance) {
  const Eigen::ArrayXd slopes = frame_.reduced_gradient.cwiseQuotient(frame_.units.unit).cwiseAbs();
  const Eigen::ArrayXd lengths = sizes_->variables().cwiseMax(frame_.point.x.cwiseAbs());
  const auto limits_for = [&](double size) {
    return Eigen::ArrayXd(10 * negligible_ * (sizes_->change_by_terms() + size) / lengths);
  };
  if ((slopes <= limits_for(0)).all()) return true;
  // A constant in f must not count, so its curvature has to account for its size.
  sizes_->measure_curvature();
  const double size = std::abs(frame_.point.objective);
  const Eigen::ArrayXd limits =
      limits_for(last_chance ? size : std::min(size, sizes_->change_by_curvature()));
  if ((slopes <= limits).all()) return true;
  if (!last_chance) return false;
  constexpr double slack = 100;
  const Vector rounding =
      slopes.maxCoeff() <= tol_ ? slack * sizes_->measure_rounding() : sizes_->excused_by_rounding();
  return (slopes <= limits.max(frame_.spread_by_multipliers(rounding).array())).all();
}

}  // namespace svrsqp::solver
