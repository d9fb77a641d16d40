#include "solver/automatic/descent.hpp"

namespace svrsqp::solver {

Descent::Descent(Frame& frame, CurvatureModel& model, Restoration& restoration)
    : frame_(frame), model_(model), line_search_(frame, merit_, restoration), normal_control_(frame) {}

bool Descent::make_plan() {
  normal_control_.choose(frame_, model_, plan_.normal);
  if (!model_.prepare(frame_, plan_.normal.coordinates.norm())) return false;
  model_.solve(frame_, plan_);
  merit_.adapt_to(frame_, plan_);
  return true;
}

SearchResult Descent::advance(const Vector* proposal, Evaluator& evaluator) {
  SearchResult result = line_search_.search(plan_, proposal, evaluator);
  if (result.found) {
    std::swap(frame_.point, line_search_.trial());
    evaluator.accept(frame_.point);
  }
  frame_.settle();  // Also after a failure, since trials move the Jacobian
  if (!result.found) return result;
  model_.learn(frame_, result.report);
  normal_control_.learn(plan_, result.report);
  return result;
}

}  // namespace svrsqp::solver
