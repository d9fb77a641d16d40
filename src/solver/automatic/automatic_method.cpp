#include "solver/automatic/automatic_method.hpp"

#include <fmt/format.h>

#include <stdexcept>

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
  if (auto ending = referee.review()) return *ending;
  if (auto ending = evaluator.charge()) return *ending;  // The first snapshot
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

  const Regime regime = choose_regime(objective, traits, ablation);
  const Vector unit =
      choose_units(regime, traits, evaluator.survey().diagonal, constraints, separable, start.x);
  if (regime != Regime::sampled_hessian) evaluator.stop_surveys();

  // Curved constraints that leave no room, and so no multipliers, get half of the tolerance as room.
  const double margin = options.tol / 2;
  for (bool widened = false;; widened = true) {
    Frame frame(constraints, separable, std::move(start), unit, thread_count(options));
    frame.settle();
    Restoration restoration(frame, widened ? options.tol - margin : options.tol);
    Strategy strategy(regime, objective, traits, evaluator.survey(), frame, restoration, monitor, options);
    if (!ablation.inner_loop) strategy.inner_loop.reset();
    Referee referee(objective, frame, restoration, traits.scales, monitor, options.tol);
    Recovery recovery(
        frame, restoration, strategy, evaluator, referee, monitor,
        {.seed = options.seed, .objective_is_costly = objective.terms() > 1, .may_widen = !widened});
    const Ending ending = iterate(strategy, evaluator, referee, recovery);
    if (widened || ending.status != Status::stalled || !MultiplierWatch::exceed(frame, 100)) {
      return monitor.finish(ending);
    }
    constraints.widen(margin);
    start = frame.point;
    start.held.clear();
    evaluator.evaluate_free(start);
    evaluator.accept(start);
  }
}

}  // namespace svrsqp::solver
