#pragma once

#include "solver/automatic/evaluator.hpp"
#include "solver/separable.hpp"

namespace svrsqp::solver {

/// Snapshots over all terms. They also bring the exact values of constraints that are sums over the terms,
/// and, while the curvature is changing, a survey of it.
class FullEvaluator final : public Evaluator {
 public:
  FullEvaluator(Objective& objective, ConstraintStack& constraints, const Separable& separable,
                Monitor& monitor)
      : objective_(objective), constraints_(constraints), separable_(separable), monitor_(monitor) {}

  std::optional<Ending> evaluate(Point& point) override;
  void accept(const Point& point) override;

  /// Pays for one snapshot, or gives the reason why the run cannot.
  std::optional<Ending> charge();
  void evaluate_free(Point& point);

  /// The survey at the current iterate, or at one so near that it still holds.
  const Survey& survey() const { return current_; }
  void drop_scores() { keeps_scores_ = false; }
  void stop_surveys();

 private:
  void take_survey(Point& point);
  double distance_from_survey(const Vector& x) const;

  Objective& objective_;
  ConstraintStack& constraints_;
  const Separable& separable_;
  Monitor& monitor_;
  bool surveys_ = true;
  bool keeps_scores_ = true;
  Survey current_;
  Survey trial_;
  bool trial_has_survey_ = false;
  Vector surveyed_x_;
  double survey_radius_ = 0;  // How far from there the current survey holds
};

}  // namespace svrsqp::solver
