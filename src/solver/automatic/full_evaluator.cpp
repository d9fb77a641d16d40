#include "solver/automatic/full_evaluator.hpp"

#include "solver/divided/divided_objective.hpp"

namespace svrsqp::solver {

std::optional<Ending> FullEvaluator::evaluate(Point& point) {
  if (auto ending = charge()) return ending;
  evaluate_free(point);
  return std::nullopt;
}

std::optional<Ending> FullEvaluator::charge() {
  const auto terms = static_cast<double>(objective_.terms());
  if (auto ending = monitor_.reason_to_stop(terms)) return ending;
  monitor_.charge(terms);
  return std::nullopt;
}

void FullEvaluator::evaluate_free(Point& point) {
  const bool survey_holds = surveys_ && survey_radius_ > 0 && distance_from_survey(point.x) <= survey_radius_;
  trial_has_survey_ = surveys_ && !survey_holds;
  trial_has_survey_ ? take_survey(point) : take_snapshot(objective_, point);
  point.objective += separable_.value(point.x);
  if (!constraints_.sums().empty()) constraints_.evaluate(point.x, point.residuals);
}

void FullEvaluator::take_survey(Point& point) {
  trial_.diagonal = current_.diagonal;
  point.objective = objective_.survey(point.x, point.gradient, trial_);
  require_size(point.gradient, point.x.size(), "the objective's gradient");
  if (trial_.diagonal.size() > 0) require_size(trial_.diagonal, point.x.size(), "the survey's diagonal");
  if (trial_.scores.size() > 0)
    require_size(trial_.scores, count_at_hand(objective_), "the survey's vector of scores");
  if (!keeps_scores_) trial_.scores = Vector();
}

double FullEvaluator::distance_from_survey(const Vector& x) const {
  return std::sqrt((x - surveyed_x_).cwiseAbs2().dot(current_.diagonal.cwiseAbs()));
}

// A survey costs more than a plain snapshot. If the last step hardly changed the diagonal, then a shorter one
// will not either.
void FullEvaluator::accept(const Point& point) {
  if (trial_has_survey_) {
    constexpr double slight = 0.1;
    std::swap(current_, trial_);
    const Vector& now = current_.diagonal;
    const bool holds_still = now.size() > 0 && now.size() == trial_.diagonal.size() &&
                             ((now - trial_.diagonal).array().abs() <= slight * now.array().abs()).all();
    survey_radius_ = holds_still ? distance_from_survey(point.x) : 0;
    surveyed_x_ = point.x;
  }
  constraints_.sums().anchor_at(point.x, current_.scores);
}

void FullEvaluator::stop_surveys() {
  surveys_ = false;
  current_ = trial_ = {};
  surveyed_x_ = Vector();
}

}  // namespace svrsqp::solver
