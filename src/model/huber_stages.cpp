#include "model/huber_stages.hpp"

#include <algorithm>
#include <cmath>

#include "model/null_model.hpp"

namespace svrsqp::model {
namespace {

constexpr double stage_ratio = 5;
constexpr double narrowest_share = 0.2;  // The last smoothing, over the threshold

int count_early_stages(const Terms& terms) {
  // About one row in `gap` is within the threshold. A small gap is crossed at once, if those rows are enough.
  const double rows_per_variable =
      static_cast<double>(terms.data().rows()) / static_cast<double>(terms.dimension());
  const double least_gap = std::clamp(rows_per_variable / 3, 2.0, 30.0);
  constexpr int most_stages = 30;  // Beyond these, the threshold is lost in the residuals' rounding
  const double gap = residual_spread(terms) / terms.loss().kernel().parameter;
  if (!(gap >= least_gap)) return 0;
  return static_cast<int>(
      std::min<double>(1 + std::log(gap / narrowest_share) / std::log(stage_ratio), most_stages));
}

}  // namespace

Result solve_huber_in_stages(const Problem& problem, Terms& terms, const Options& options, bool is_warm,
                             const Checkpoint* resume, const StageSolver& solve_stage) {
  const LossFunction loss = terms.loss();
  const bool may_extrapolate = std::ranges::all_of(problem.constraints, &Constraints::is_linear);
  solver::RunState state = resume != nullptr ? resume->state : solver::RunState{problem.start};
  Vector previous;
  int stage = resume != nullptr ? resume->stage : count_early_stages(terms);
  const auto go_on_from = [&](const Result& result) {
    state = {result.x, result.epochs * static_cast<double>(terms.data().rows()), result.seconds};
  };
  if (is_warm && resume == nullptr && stage > 0) {
    // A start that is near the answer needs no stages, and then converges as Newton's method does.
    constexpr double trial_epochs = 20;
    Options trial = options;
    trial.epochs = std::min(trial_epochs, options.epochs.value_or(trial_epochs));
    Result result = solve_stage(stage, &state, trial);
    const bool is_unfinished = result.status == Status::budget_exhausted || result.status == Status::stalled;
    if (!is_unfinished || trial.epochs == options.epochs) return result;
    go_on_from(result);
  }
  for (; stage > 0; --stage) {
    terms.set_loss(
        loss.smoothed(narrowest_share * loss.kernel().parameter * std::pow(stage_ratio, stage - 1)));
    Options rough = options;
    rough.callback = nullptr;

    const Result result = solve_stage(stage, &state, rough);
    go_on_from(result);
    if (result.status != Status::converged && result.status != Status::stalled) break;
    if (may_extrapolate && previous.size() > 0 && stage > 1) state.x += (result.x - previous) / stage_ratio;
    previous = result.x;
  }
  terms.set_loss(loss);
  return solve_stage(stage, &state, options);  // A run that was cut short resumes at its own stage
}

}  // namespace svrsqp::model
