#pragma once

#include "solver/automatic/line_search.hpp"
#include "solver/automatic/normal_control.hpp"

namespace svrsqp::solver {

/// One SQP iteration on the frame, in two halves, so that an inner loop can come between them.
class Descent {
 public:
  Descent(Frame& frame, CurvatureModel& model, Restoration& restoration);

  /// Plans the step from the frame's point, with its exact gradient. False if curvature there is not finite.
  bool make_plan();
  const Plan& plan() const { return plan_; }

  /// Moves the frame to a point with a lower merit, if the search finds one.
  SearchResult advance(const Vector* proposal, Evaluator& evaluator);

  const Merit& merit() const { return merit_; }
  Merit& merit() { return merit_; }

 private:
  Frame& frame_;
  CurvatureModel& model_;
  Merit merit_;
  LineSearch line_search_;
  Plan plan_;
  NormalControl normal_control_;
};

}  // namespace svrsqp::solver
