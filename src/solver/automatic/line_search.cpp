#include "solver/automatic/line_search.hpp"

#include <algorithm>

#include "solver/dense_products.hpp"

namespace svrsqp::solver {

LineSearch::LineSearch(Frame& frame, const Merit& merit, Restoration& restoration)
    : frame_(frame), merit_(merit), restoration_(restoration), trial_(frame.point) {}

SearchResult LineSearch::search(const Plan& plan, const Vector* proposal, Evaluator& evaluator) {
  plan_ = &plan;
  evaluator_ = &evaluator;
  result_ = {};
  contradictions_ = 0;
  trial_.held = plan.held;
  // A row that is wrongly taken for active can turn the step uphill.
  if (plan.slope > merit_.noise(frame_) && !frame_.point.held.empty()) return result_;
  double alpha = 1;
  Verdict verdict = Verdict::too_high;
  if (proposal != nullptr) {
    trial_.x = *proposal;
    verdict = judge(1, frame_.units.length(trial_.x - frame_.point.x));
    if (verdict != Verdict::accepted) {
      alpha = 0.5;
      result_.report.shortened = true;
    }
  }
  constexpr int most_trials = 60;   // Each at least halves the step, so this many reach its rounding
  constexpr int gentle_trials = 4;  // After these, the edge of the domain must be very near
  const auto is_final = [&] { return verdict != Verdict::too_high && verdict != Verdict::undefined_there; };
  for (int round = 0; round < most_trials && !is_final(); ++round) {
    verdict = try_along(alpha);
    if (is_final()) break;
    alpha = verdict == Verdict::too_high ? shorter_step(alpha) : alpha * (round < gentle_trials ? 0.3 : 0.05);
    result_.report.shortened = true;
    const auto moves = alpha * plan.step.cwiseProduct(frame_.units.unit).array().abs();
    if ((moves <= epsilon * frame_.point.x.array().abs()).all() || alpha < 1e-30) break;
  }
  result_.found = verdict == Verdict::accepted;
  result_.report.step_size = alpha;
  result_.report.normal_length = alpha * plan.normal.coordinates.norm();
  if (result_.found && proposal == nullptr && alpha == 1) extend();
  return result_;
}

LineSearch::Verdict LineSearch::try_along(double alpha) {
  frame_.move(alpha, plan_->step, trial_.x);
  return judge(alpha, alpha * plan_->step.norm());
}

LineSearch::Verdict LineSearch::judge(double alpha, double length) {
  ConstraintStack& constraints = frame_.constraints;
  const Units& units = frame_.units;
  const auto undefined_there = [&] {
    result_.fault = first_fault(trial_, constraints);
    return Verdict::undefined_there;
  };
  result_.fault.clear();
  if (!all_finite(trial_.x)) return undefined_there();
  constraints.evaluate(trial_.x, trial_.residuals);
  if (!all_finite(trial_.residuals)) return undefined_there();

  const double taken = std::min(alpha, 1.0);
  if (!plan_->held.empty() && !constraints.is_linear()) return_to_held_rows(taken, length);
  const double promised = frame_.violation + taken * (plan_->normal.remaining - frame_.violation);
  const double noise = frame_.violation_noise(length);
  if (units.violation(trial_.residuals) > promised + noise) {
    const bool consistent = plan_->normal.capped || plan_->normal.remaining <= 1e-3 * frame_.violation;
    const double share = consistent && frame_.violation > 0 ? promised / frame_.violation : 0;
    restoration_.correct(share * constraints.excess(frame_.point.residuals), length, trial_.x,
                         trial_.residuals);
    // Off the constraints φ may have no lower bound, so a step that strays far is refused unread.
    const double allowed = std::max(frame_.violation, 1e-3 * std::min(length, std::max(1.0, frame_.length)));
    if (units.violation(trial_.residuals) > allowed + 100 * noise) return Verdict::undefined_there;
  }

  result_.ending = evaluator_->evaluate(trial_);
  if (result_.ending) return Verdict::stop;
  if (!std::isfinite(trial_.objective) || !all_finite(trial_.gradient) || !all_finite(trial_.residuals)) {
    return undefined_there();
  }
  result_.merit_change = merit_.change(frame_, trial_);
  const bool is_clear = std::abs(result_.merit_change) > merit_.noise(frame_);
  if (is_clear && !(result_.merit_change <= 1e-4 * alpha * std::min(plan_->slope, 0.0))) {
    contradictions_ = contradicts_gradients() ? contradictions_ + 1 : 0;
    return Verdict::too_high;
  }
  // Within the noise only gradients can judge, and they have no say if they were wrong all the way down to
  // it.
  constexpr int conclusive = 5;
  if (!is_clear && contradictions_ >= conclusive) return Verdict::misled;
  constraints.update_jacobian(trial_.x);
  if (!constraints.jacobian_is_finite()) return undefined_there();
  return is_clear || is_progress_within_noise(alpha) ? Verdict::accepted : Verdict::too_high;
}

// A step along an active inequality that curves away from it ends inside, and gives up what the row's
// multiplier says it is worth. That is the Maratos effect, so such rows are corrected like equalities.
void LineSearch::return_to_held_rows(double taken, double length) {
  if (plan_->normal.remaining > 0) return;
  ConstraintStack& constraints = frame_.constraints;
  const Vector& before = frame_.point.residuals;
  Limits pinned = constraints.limits();
  bool any_inside = false;
  for (Index i = 0; i < before.size(); ++i) {
    if (plan_->held[i] == 0 && pinned.lower[i] < pinned.upper[i]) continue;
    const bool is_inequality = pinned.lower[i] < pinned.upper[i];
    const double limit = plan_->held[i] > 0 ? pinned.upper[i] : pinned.lower[i];
    const double promised = pinned.lower[i] = pinned.upper[i] = limit + (1 - taken) * (before[i] - limit);
    const double depth = plan_->held[i] * (promised - trial_.residuals[i]) * frame_.units.weights[i];
    any_inside = any_inside || (is_inequality && depth > frame_.violation_noise(length));
  }
  if (!any_inside) return;
  constraints.swap_limits(pinned);
  restoration_.correct(Vector::Zero(before.size()), length, trial_.x, trial_.residuals);
  constraints.swap_limits(pinned);
}

// f rose, though its gradients at both ends of the step say that it falls. A bump may do that, but not at
// every scale.
bool LineSearch::contradicts_gradients() const {
  const Point& from = frame_.point;
  const double l1_change = frame_.separable.change(from.x, trial_.x);
  return trial_.objective > from.objective && from.gradient.dot(trial_.x - from.x) + l1_change < 0 &&
         trial_.gradient.dot(trial_.x - from.x) + l1_change < 0;
}

// Near a solution φ changes by less than its rounding, but gradients still tell: by the trapezoid rule the
// Lagrangian changes by ½ (∇L(x) + ∇L(trial))ᵀ(trial − x).
bool LineSearch::is_progress_within_noise(double alpha) {
  if (trial_.x == frame_.point.x) return false;
  const double violation = frame_.units.violation(trial_.residuals);
  const double noise = frame_.violation_noise();
  if (frame_.violation > noise && violation <= (1 - std::min(alpha, 1.0) / 2) * frame_.violation) return true;
  work_ = trial_.gradient;
  add_transposed(frame_.constraints.jacobian(), frame_.multipliers.size(), frame_.multipliers.data(),
                 work_.data());
  const Vector& here =
      frame_.is_polyhedral() ? frame_.polyhedron().smooth_gradient() : frame_.reduced_gradient;
  double change = (work_ + here.cwiseQuotient(frame_.units.unit)).dot(trial_.x - frame_.point.x) / 2;
  if (frame_.is_polyhedral()) change += frame_.separable.change(frame_.point.x, trial_.x) + change_by_slack();
  result_.merit_change = change + merit_.penalty() * std::max(0.0, violation - frame_.violation - 10 * noise);
  return result_.merit_change < 0;
}

// f differs from the Lagrangian by |y| times each row's slack, as far as that is more than rounding.
double LineSearch::change_by_slack() const {
  const ConstraintStack& constraints = frame_.constraints;
  const Vector before = constraints.limits().nearest(frame_.point.residuals);
  const Vector after = constraints.limits().nearest(trial_.residuals);
  const Eigen::ArrayXd moves = after - before;
  const auto is_real = moves.abs() * frame_.units.weights.array() > 10 * frame_.violation_noise();
  return -is_real.select(moves * frame_.multipliers.array(), 0.0).sum();
}

// The minimum of the parabola through what is known. A loss that is almost piecewise linear turns sooner than
// that, where the tangents at both ends meet.
double LineSearch::shorter_step(double alpha) const {
  const double slope = plan_->slope;
  const double excess = result_.merit_change - alpha * slope;
  if (!(slope < 0) || !(excess > 0)) return alpha / 4;
  const double parabola = -slope * alpha * alpha / (2 * excess);
  const double cautious = std::clamp(parabola, 0.05 * alpha, 0.5 * alpha);
  if (!frame_.constraints.is_linear()) return cautious;  // Corrections bend the path away from the line
  const double turn = (trial_.gradient - frame_.point.gradient).dot(trial_.x - frame_.point.x) / alpha;
  const double corner = alpha - excess / turn;
  // Huber's loss is straight until a row enters the threshold, and a parabola from there. H only learns of
  // that row if the step ends on the parabola.
  const double entry = 2 * corner - alpha;
  if (frame_.model != nullptr && frame_.model->curved_share < 1 && turn > -slope) {
    // Within the noise of φ only the slopes are known, which do not show where the row entered.
    constexpr double sharp = 20;
    if (turn > -sharp * slope && result_.merit_change <= merit_.noise(frame_)) return alpha / 2;
    if (entry > 0) return std::min(entry - (alpha - entry) * slope / turn, 0.9 * alpha);
  }
  return turn > 0 && corner > -1e-6 * alpha
             ? std::clamp(corner, 1e-4 * alpha, std::max(cautious, 1e-4 * alpha))
             : cautious;
}

// While φ falls as fast as its slope promised, no curvature has been met, and a far longer step is worth a
// trial.
void LineSearch::extend() {
  constexpr double growth = 8;
  constexpr double lowest = -1e100;  // Far from overflow, and far beyond where a run counts as unbounded
  constexpr double longest = 1e25;
  const bool along_constraints = !plan_->blocked && !plan_->normal.capped &&
                                 plan_->normal.coordinates.norm() <= 1e-3 * plan_->step.norm();
  while (along_constraints && trial_.objective > lowest && -result_.merit_change > merit_.noise(frame_) &&
         result_.merit_change <= 0.95 * result_.report.step_size * plan_->slope) {
    const Point best = trial_;
    const SearchResult best_result = result_;
    const Verdict verdict = try_along(growth * result_.report.step_size);
    if (verdict == Verdict::accepted && result_.merit_change < best_result.merit_change) {
      result_.report.step_size *= growth;
      if (frame_.units.length(trial_.x) > longest * std::max(1.0, frame_.length)) return;
      continue;
    }
    trial_ = best;
    result_ = best_result;
    // The objective's cache and survey must be those of the point that is kept.
    if (verdict != Verdict::stop) result_.ending = evaluator_->evaluate(trial_);
    return;
  }
}

}  // namespace svrsqp::solver
