#include "solver/automatic/referee.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace svrsqp::solver {

Referee::Referee(Objective& objective, const Frame& frame, const FeasibilityTest& feasibility,
                 CurvatureModel& curvature, Vector scales, Vector diagonal, Monitor& monitor)
    : frame_(frame),
      feasibility_(feasibility),
      monitor_(monitor),
      tol_(std::max(feasibility.tol(), frame.model != nullptr ? frame.model->least_tol : 0)),
      sizes_(frame.model == nullptr ? std::make_unique<GradientSizes>(objective, frame, monitor) : nullptr),
      stationarity_(objective, frame, feasibility, std::move(scales), sizes_.get(), monitor, tol_,
                    frame.model != nullptr && diagonal.size() == 0),
      newton_step_(objective, frame, curvature, sizes_.get(), std::move(diagonal), tol_),
      measures_{.multipliers = Vector(frame.constraints.count())},
      start_(baseline_here()) {}

void Referee::note_step(double step_size, double penalty) {
  measures_.step_size = step_size;
  if (frame_.constraints.count() > 0) measures_.merit_parameter = 1 / penalty;
}

std::optional<Ending> Referee::review() {
  const Point& point = frame_.point;
  if (sizes_) sizes_->observe();
  stationarity_.measure(measures_);
  feasible_ = feasibility_.passes(point.x, point.residuals);
  measures_.is_nearly_feasible = feasible_ || feasibility_.passes(point.x, point.residuals, nearly_feasible);
  monitor_.record(point, measures_);
  measures_.step_size = undefined;
  if (!feasible_) return std::nullopt;
  if (is_optimal(false)) return converged();
  if (!first_feasible_) first_feasible_ = baseline_here();
  return runaway(*first_feasible_, 1e20);
}

std::optional<Ending> Referee::review_at_rounding() {
  if (!feasible_) return std::nullopt;
  if (is_optimal(true)) return converged();
  return runaway(start_, 1 / epsilon);  // So far out, rounding alone can end the steps
}

bool Referee::is_optimal(bool last_chance) {
  if (stationarity_.passes(measures_, last_chance) && newton_step_.passes(last_chance)) return true;
  if (sizes_) sizes_->restore_snapshot();
  return false;
}

Ending Referee::converged() {
  monitor_.keep(frame_.point, measures_);
  const bool within_tol =
      std::max(measures_.stationarity, frame_.constraints.feasibility(frame_.point.residuals)) <= tol_;
  return {Status::converged, fmt::format("feasibility and stationarity are within {:g}{}", tol_,
                                         within_tol ? "" : ", or within the rounding error of their terms")};
}

Referee::Baseline Referee::baseline_here() const {
  const double objective = frame_.point.objective;
  const double length = std::max({1.0, frame_.length, frame_.violation});
  return {objective, std::max({1.0, std::abs(objective), length * frame_.reduced_gradient.norm()}), length};
}

// Either the fall in f or the length of x has grown so much that the baseline is lost in its rounding. A long
// x counts only once f has fallen by more than its own size, which an f that is never negative cannot do.
std::optional<Ending> Referee::runaway(const Baseline& baseline, double vast) {
  const double objective = frame_.point.objective;
  const bool is_far = frame_.length > vast * baseline.length;
  if (!(baseline.objective - objective > (is_far ? 2 : vast) * baseline.variation)) return std::nullopt;
  monitor_.keep(frame_.point, measures_);
  return Ending{
      Status::unbounded,
      fmt::format("the objective falls without limit along feasible points; it reached {:.3g}", objective)};
}

}  // namespace svrsqp::solver
