#include "model/huber_stages.hpp"

#include <algorithm>
#include <cmath>

#include "model/null_model.hpp"

namespace svrsqp::model {
namespace {

constexpr double stage_ratio = 4;

int count_early_stages(const Terms& terms) {
  constexpr int fewest_stages = 3;  // A smaller gap is crossed at once
  constexpr int most_stages = 30;   // Beyond these, the threshold is lost in the residuals' rounding
  const double needed =
      std::log(residual_spread(terms) / terms.loss().kernel().parameter) / std::log(stage_ratio);
  return needed >= fewest_stages ? static_cast<int>(std::min<double>(needed, most_stages)) : 0;
}

}  // namespace

Result solve_huber_in_stages(const Problem& problem, Terms& terms, const Options& options,
                             const Checkpoint* resume, const StageSolver& solve_stage) {
  const LossFunction loss = terms.loss();
  const bool may_extrapolate = std::ranges::all_of(problem.constraints, &Constraints::is_linear);
  solver::RunState state = resume != nullptr ? resume->state : solver::RunState{problem.start};
  Vector previous;
  for (int stage = resume != nullptr ? resume->stage : count_early_stages(terms); stage > 0; --stage) {
    const double wider = loss.kernel().parameter * std::pow(stage_ratio, stage);
    terms.set_loss(LossFunction(Model{.loss = Loss::huber, .huber_threshold = wider}));
    Options rough = options;
    rough.callback = nullptr;
    rough.tol = 1e-6 * wider;  // Slopes are at most the threshold
    const Result result = solve_stage(stage, &state, rough);
    state = {result.x, result.epochs * static_cast<double>(terms.data().rows()), result.seconds};
    if (result.status != Status::converged) break;
    if (may_extrapolate && previous.size() > 0) state.x += (result.x - previous) / stage_ratio;
    previous = result.x;
  }
  terms.set_loss(loss);
  return solve_stage(0, &state, options);
}

}  // namespace svrsqp::model
