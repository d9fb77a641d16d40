#include "solver/automatic/descent.hpp"

#include <algorithm>

namespace svrsqp::solver {

Descent::Descent(Frame& frame, CurvatureModel& model, Restoration& restoration)
    : frame_(frame),
      model_(model),
      line_search_(frame, merit_, restoration),
      normal_radius_((frame.constraints.is_linear() ? 100 : 10) * std::max(1.0, frame.length)) {}

bool Descent::make_plan() {
  frame_.geometry.normal_step(frame_.point.residuals, normal_radius_, plan_.normal);
  if (!model_.prepare(frame_)) return false;
  plan_.curvature = model_.solve(frame_, frame_.reduced_gradient, plan_.normal.coordinates, plan_.step);
  merit_.adapt_to(frame_, plan_);
  return true;
}

SearchResult Descent::advance(const Vector* proposal, Evaluator& evaluator) {
  SearchResult result = line_search_.search(plan_, proposal, evaluator);
  if (result.found) {
    std::swap(frame_.point, line_search_.trial());
    evaluator.accept();
  }
  frame_.settle();  // Also after a failure, since trials move the Jacobian
  if (!result.found) return result;
  model_.learn(frame_, result.report);

  const double normal_length = plan_.normal.coordinates.norm();
  if (result.report.step_size >= 1) {
    normal_radius_ = std::max(normal_radius_, 10 * normal_length);
  } else if (normal_length > 0.3 * plan_.step.norm()) {
    normal_radius_ = std::max(2 * result.report.step_size, 0.1) * normal_length;
  }
  return result;
}

}  // namespace svrsqp::solver
