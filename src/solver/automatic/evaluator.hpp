#pragma once

#include <optional>

#include "solver/monitor.hpp"
#include "solver/separable.hpp"

namespace svrsqp::solver {

/// The function that a descent works on: the objective itself, or a batch's stand-in for it.
class Evaluator {
 public:
  virtual ~Evaluator() = default;

  /// Sets the point's objective and gradient, and charges for them. Gives the reason if the run must stop
  /// first.
  virtual std::optional<Ending> evaluate(Point& point) = 0;

  /// Says that the point last evaluated is the new iterate.
  virtual void accept(const Point& /*point*/) {}
};

/// Snapshots over all terms. They also bring the exact values of constraints that are sums over the terms.
class FullEvaluator final : public Evaluator {
 public:
  FullEvaluator(Objective& objective, ConstraintStack& constraints, const Separable& separable,
                Monitor& monitor)
      : objective_(objective), constraints_(constraints), separable_(separable), monitor_(monitor) {}

  std::optional<Ending> evaluate(Point& point) override {
    if (auto ending = charge()) return ending;
    evaluate_free(point);
    return std::nullopt;
  }

  /// Pays for one snapshot, or gives the reason why the run cannot.
  std::optional<Ending> charge() {
    const auto terms = static_cast<double>(objective_.terms());
    if (auto ending = monitor_.reason_to_stop(terms)) return ending;
    monitor_.charge(terms);
    return std::nullopt;
  }

  void evaluate_free(Point& point) {
    surveys_ ? take_survey(point) : take_snapshot(objective_, point);
    point.objective += separable_.value(point.x);
    if (!constraints_.sums().empty()) constraints_.evaluate(point.x, point.residuals);
  }

  void accept(const Point& point) override {
    std::swap(current_, trial_);
    constraints_.sums().anchor_at(point.x, current_.scores);
  }

  /// The survey at the current iterate.
  const Survey& survey() const { return current_; }
  void drop_scores() { keeps_scores_ = false; }
  void stop_surveys() {
    surveys_ = false;
    current_ = trial_ = {};
  }

 private:
  void take_survey(Point& point) {
    trial_.diagonal = current_.diagonal;
    point.objective = objective_.survey(point.x, point.gradient, trial_);
    require_size(point.gradient, point.x.size(), "the objective's gradient");
    if (trial_.diagonal.size() > 0) require_size(trial_.diagonal, point.x.size(), "the survey's diagonal");
    if (trial_.scores.size() > 0)
      require_size(trial_.scores, objective_.terms(), "the survey's vector of scores");
    if (!keeps_scores_) trial_.scores = Vector();
  }

  Objective& objective_;
  ConstraintStack& constraints_;
  const Separable& separable_;
  Monitor& monitor_;
  bool surveys_ = true;
  bool keeps_scores_ = true;
  Survey current_;
  Survey trial_;
};

}  // namespace svrsqp::solver
