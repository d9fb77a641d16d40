#include "solver/automatic/automatic_method.hpp"

#include <fmt/format.h>

#include <stdexcept>

#include "solver/automatic/cheap_rows.hpp"
#include "solver/automatic/recovery.hpp"
#include "solver/divided/divided_objective.hpp"
#include "solver/option_rules.hpp"

namespace svrsqp::solver {
namespace {

// One outer iteration: the inner loop's proposal, if batches pay, then the safeguard.
SearchResult take_step(Strategy& strategy, Evaluator& evaluator, Vector& proposal) {
  InnerLoop* inner_loop = strategy.inner_loop.get();
  const bool proposed = inner_loop != nullptr && inner_loop->propose(proposal);
  SearchResult result = strategy.descent.advance(proposed ? &proposal : nullptr, evaluator);
  if (proposed) inner_loop->learn(result);
  return result;
}

Ending iterate(Strategy& strategy, FullEvaluator& evaluator, Referee& referee, Recovery& recovery) {
  Vector proposal;
  while (true) {
    if (!strategy.descent.make_plan())
      return {Status::evaluation_error, "the curvature is not finite at an iterate"};
    if (recovery.needs_restoration()) {
      if (auto ending = recovery.restore()) return *ending;
      continue;
    }
    const SearchResult result = take_step(strategy, evaluator, proposal);
    if (result.found) {
      referee.note_step(result.report.step_size, strategy.descent.merit().penalty());
      if (auto ending = referee.review()) return *ending;
    }
    if (result.ending) return *result.ending;
    if (auto ending = recovery.follow(result)) return *ending;
  }
}

// A run from an evaluated start. If it stalls for want of multipliers or in poor units, it begins again from
// where it is, with that mended.
struct Run {
  Ending from(Point start);
  bool widen_limits(const Frame& frame, const FeasibilityTest& feasibility);
  bool change_units(const GradientSizes* sizes);

  const Problem& problem;
  const Options& options;
  const Ablation& ablation;
  const ObjectiveTraits& traits;
  ConstraintStack& constraints;
  const Separable& separable;
  FullEvaluator& evaluator;
  Monitor& monitor;
  Vector unit{};
  bool is_widened = false;
  int changes_of_units = 0;
};

Ending Run::from(Point start) {
  const distributed::CancellationScope cancellation = monitor.allow_cancellation();
  Objective& objective = *problem.objective;
  std::optional<ModelScales> scales;
  if (LinearModel* linear = LinearModel::from(objective)) scales = linear->scales();
  const ModelScales* model = scales ? &*scales : nullptr;
  const Regime regime = choose_regime(objective, traits, ablation);
  const Vector diagonal = evaluator.survey().diagonal;
  unit = choose_units(regime, traits, model, diagonal, constraints, separable, start);
  if (regime != Regime::sampled_hessian) evaluator.stop_surveys();
  constraints.update_jacobian(start.x);
  const FeasibilityTest feasibility(constraints, separable, start, unit, options.tol);

  for (bool is_first = true;; is_first = false) {
    Frame frame(constraints, separable, std::move(start), unit, thread_count(options), model);
    frame.settle();
    Restoration restoration(frame, feasibility);
    Strategy strategy(regime, objective, traits, evaluator.survey(), frame, restoration, monitor, options);
    if (!ablation.inner_loop) strategy.inner_loop.reset();
    Referee referee(objective, frame, feasibility, *strategy.model, traits.scales,
                    model != nullptr && regime != Regime::sampled_hessian ? diagonal : Vector(), monitor);
    const CheapRows cheap_rows(problem, frame, monitor, options);
    Recovery recovery(
        frame, cheap_rows, restoration, strategy, evaluator, referee, monitor,
        {.seed = options.seed, .objective_is_costly = objective.terms() > 1, .may_widen = !is_widened});
    if (auto ending = referee.review()) return *ending;
    if (auto ending = evaluator.charge()) return *ending;  // The first snapshot
    if (is_first && !referee.is_feasible()) {
      if (auto ending = cheap_rows.find_conflict_in_parts()) return *ending;
    }
    Ending ending = iterate(strategy, evaluator, referee, recovery);
    if (ending.status != Status::stalled) return ending;
    if (!widen_limits(frame, feasibility) && !change_units(referee.gradient_sizes())) return ending;
    start = frame.point;
    start.held.clear();
    evaluator.evaluate_free(start);
    evaluator.accept(start);
  }
}

// Curved constraints that leave no room, and so no multipliers, get half of their tolerance as room.
bool Run::widen_limits(const Frame& frame, const FeasibilityTest& feasibility) {
  if (is_widened || !MultiplierWatch::exceed(frame, 100)) return false;
  constraints.update_jacobian(frame.point.x);
  Vector margins(constraints.count());
  for (Index i = 0; i < margins.size(); ++i)
    margins[i] = options.tol / 2 * feasibility.share(i, frame.point.x);
  constraints.widen(margins);
  return is_widened = true;
}

// A quasi-Newton model cannot learn of a variable whose gradient is lost beside the others'. Units in inverse
// proportion to the gradients' sizes make them alike.
bool Run::change_units(const GradientSizes* sizes) {
  constexpr int most_changes = 2;
  constexpr double least_spread = 1e3;
  if (sizes == nullptr || changes_of_units == most_changes) return false;
  const Eigen::ArrayXd slopes = sizes->of_terms().cwiseMax(sizes->of_curvature()).cwiseProduct(unit);
  const Eigen::ArrayXd factors = (slopes > 0).select(slopes.maxCoeff() / slopes, 1.0);
  if (!(factors.maxCoeff() > least_spread) || !factors.allFinite()) return false;
  unit.array() *= factors;
  ++changes_of_units;
  return true;
}

}  // namespace

Result solve_automatic(const Problem& problem, const Options& options, const Ablation& ablation,
                       const Journal& journal) {
  if (problem.step_metric) {
    throw std::invalid_argument(
        "step_metric is set; it belongs to the published methods, and auto finds its own H");
  }
  Objective& objective = *problem.objective;
  objective.prepare(thread_count(options));
  if (DividedObjective* divided = DividedObjective::from(objective)) {
    divided->choose_terms_at_hand(make_random(options.seed, Stream::kept));
  }
  constexpr double default_epochs = 10000;  // Only a stuck run meets it
  ConstraintStack constraints(problem.constraints, objective.dimension());
  const Separable separable(problem);
  Monitor monitor(options, journal, constraints, objective, default_epochs);
  if (const std::string unused = changed_published_options(options); !unused.empty()) {
    monitor.warn(fmt::format("auto ignores the published methods' settings: {}", unused));
  }
  const ObjectiveTraits traits = complete_traits(objective);
  FullEvaluator evaluator(objective, constraints, separable, monitor);
  if (!ablation.scored_sampling) evaluator.drop_scores();

  Point start(journal.resume != nullptr ? journal.resume->x : starting_point(problem, options.seed),
              constraints.count());
  separable.clamp(start.x);
  constraints.sums().begin(objective, options.seed);
  evaluator.evaluate_free(start);
  evaluator.accept(start);
  constraints.evaluate(start.x, start.residuals);
  constraints.update_jacobian(start.x);
  if (const std::string fault = first_fault(start, constraints); !fault.empty()) {
    monitor.record(start, {.multipliers = Vector::Constant(constraints.count(), undefined)});
    return monitor.finish({Status::evaluation_error, fault + " at the start"});
  }

  Run run{problem, options, ablation, traits, constraints, separable, evaluator, monitor};
  try {
    return monitor.finish(run.from(start));
  } catch (const distributed::Cancelled&) {
    if (!monitor.has_best())
      monitor.record(start, {.multipliers = Vector::Constant(constraints.count(), undefined)});
    return monitor.finish(monitor.reason_for_cancellation());
  }
}

}  // namespace svrsqp::solver
