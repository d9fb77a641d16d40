#include "model/huber_stages.hpp"

#include <algorithm>
#include <cmath>
#include <svrsqp/solve.hpp>

#include "model/null_model.hpp"

namespace svrsqp::model {
namespace {

constexpr double stage_ratio = 4;

struct Spent {
  double epochs = 0;
  double seconds = 0;

  Options deducted_from(Options options) const {
    if (options.epochs) options.epochs = std::max(0.0, *options.epochs - epochs);
    if (options.time_limit) options.time_limit = std::max(1e-9, *options.time_limit - seconds);
    return options;
  }

  Iteration added_to(Iteration iteration) const {
    iteration.epochs += epochs;
    iteration.seconds += seconds;
    return iteration;
  }
};

// Moves the problem's start to where the last stage should begin.
Spent run_early_stages(Problem& problem, LinearObjective& objective, const Options& options) {
  constexpr int fewest_stages = 3;  // A smaller gap is crossed at once
  constexpr int most_stages = 30;   // Beyond these, the threshold is lost in the residuals' rounding
  const LossFunction loss = objective.loss();
  const double threshold = loss.kernel().parameter;
  const double needed = std::log(residual_spread(objective) / threshold) / std::log(stage_ratio);
  Spent spent;
  if (!(needed >= fewest_stages)) return spent;

  const bool may_extrapolate = std::ranges::all_of(problem.constraints, &Constraints::is_linear);
  Vector previous;
  for (int stage = static_cast<int>(std::min<double>(needed, most_stages)); stage > 0; --stage) {
    const double wider = threshold * std::pow(stage_ratio, stage);
    objective.set_loss(LossFunction(Model{.loss = Loss::huber, .huber_threshold = wider}));
    Options rough = spent.deducted_from(options);
    rough.callback = nullptr;
    rough.tol = 1e-6 * wider;  // Slopes are at most the threshold
    const Result result = solve(problem, rough);
    spent = {spent.epochs + result.epochs, spent.seconds + result.seconds};
    problem.start = result.x;
    if (result.status != Status::converged) break;
    if (may_extrapolate && previous.size() > 0) problem.start += (result.x - previous) / stage_ratio;
    previous = result.x;
  }
  objective.set_loss(loss);
  return spent;
}

}  // namespace

Result solve_huber_in_stages(Problem problem, LinearObjective& objective, const Options& options) {
  const Spent spent = run_early_stages(problem, objective, options);
  Options last = spent.deducted_from(options);
  if (options.callback) {
    last.callback = [&](const Iteration& iteration, const Vector& x) {
      return options.callback(spent.added_to(iteration), x);
    };
  }
  Result result = solve(problem, last);
  for (Iteration& iteration : result.history) iteration = spent.added_to(iteration);
  result.epochs += spent.epochs;
  result.seconds += spent.seconds;
  return result;
}

}  // namespace svrsqp::model
