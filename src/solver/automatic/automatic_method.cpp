#include "solver/automatic/automatic_method.hpp"

#include <fmt/format.h>

#include <stdexcept>

#include "solver/automatic/progress.hpp"
#include "solver/automatic/stopping.hpp"
#include "solver/automatic/strategy.hpp"
#include "solver/dense_products.hpp"
#include "solver/option_rules.hpp"

namespace svrsqp::solver {
namespace {

class AutomaticRun {
 public:
  AutomaticRun(Objective& objective, const ObjectiveTraits& traits, Regime regime,
               ConstraintStack& constraints, Point start, FullEvaluator& evaluator, Monitor& monitor,
               const Options& options, bool inner_loop)
      : options_(options),
        monitor_(monitor),
        evaluator_(evaluator),
        terms_(static_cast<double>(objective.terms())),
        frame_(constraints, std::move(start), choose_units(regime, traits, evaluator.survey().diagonal),
               thread_count(options)),
        restoration_(frame_, monitor, options.tol, options.seed),
        stationarity_(objective, frame_, traits.scales, monitor, options.tol),
        measures_{.multipliers = Vector(constraints.count())} {
    frame_.settle();
    if (regime != Regime::sampled_hessian) evaluator.stop_surveys();
    strategy_.emplace(regime, objective, traits, evaluator.survey(), frame_, restoration_, monitor, options);
    if (!inner_loop) strategy_->inner_loop.reset();
    lowest_objective_ = -1e20 * std::max(1.0, std::abs(frame_.point.objective));
    greatest_length_ = 1e20 * std::max(1.0, frame_.length);
  }

  Ending iterate() {
    if (auto ending = record_and_test()) return *ending;
    if (auto ending = monitor_.reason_to_stop(terms_)) return *ending;
    monitor_.charge(terms_);  // The first snapshot
    Descent& descent = strategy_->descent;
    while (true) {
      if (!descent.make_plan())
        return {Status::evaluation_error, "the curvature is not finite at an iterate"};
      if (needs_restoration()) {
        if (auto ending = restore()) return *ending;
        continue;
      }
      const SearchResult result = take_step();
      if (result.found) {
        if (auto ending = record_and_test()) return *ending;
        progress_.observe(frame_, descent, result, feasible_);
      }
      if (result.ending) return *result.ending;
      if (result.found && !progress_.is_stuck()) continue;
      if (auto ending = recover(result)) return *ending;
    }
  }

 private:
  SearchResult take_step() {
    InnerLoop* inner_loop = strategy_->inner_loop.get();
    const bool proposed = inner_loop != nullptr && inner_loop->propose(proposal_);
    SearchResult result = strategy_->descent.advance(proposed ? &proposal_ : nullptr, evaluator_);
    if (proposed) inner_loop->learn(result);
    measures_.step_size = result.report.step_size;
    if (frame_.constraints.count() > 0) measures_.merit_parameter = 1 / strategy_->descent.merit().penalty();
    return result;
  }

  std::optional<Ending> record_and_test() {
    stationarity_.measure(measures_);
    monitor_.record(frame_.point, measures_);
    feasible_ = restoration_.is_feasible(frame_.point.x, frame_.point.residuals);
    if (!feasible_) return std::nullopt;
    if (stationarity_.passes(measures_, false)) return converged();
    if (frame_.point.objective > lowest_objective_ && frame_.length < greatest_length_) return std::nullopt;
    if (!(frame_.point.objective < first_feasible_objective())) return std::nullopt;
    monitor_.keep(frame_.point, measures_);
    return Ending{Status::unbounded,
                  fmt::format("the objective falls without limit along feasible points; it reached {:.3g}",
                              frame_.point.objective)};
  }

  double first_feasible_objective() const { return 0; }

  Ending converged() {
    monitor_.keep(frame_.point, measures_);
    const bool within_tol =
        std::max(measures_.stationarity, largest_magnitude(frame_.point.residuals)) <= options_.tol;
    return {Status::converged,
            fmt::format("feasibility and stationarity are within {:g}{}", options_.tol,
                        within_tol ? "" : ", or within the rounding error of their terms")};
  }

  // The linearisation offers no gain in feasibility, or the steps have long delivered none. A start where the
  // Jacobian vanishes first gets one ordinary step, if the constraints can be met, since that step knows f
  // too.
  bool needs_restoration() {
    if (feasible_) return false;
    if (progress_.violation_is_stuck()) return true;
    const NormalStep& normal = strategy_->descent.plan().normal;
    const bool linear = frame_.constraints.is_linear();
    if (normal.capped || normal.remaining <= (linear ? 1e-3 : 0.999) * frame_.violation) return false;
    if (linear || std::exchange(met_inconsistency_, true)) return true;
    Point probe = frame_.point;
    const bool hopeless = restoration_.restore(probe.x, probe.residuals).has_value();
    frame_.settle();
    return hopeless;
  }

  std::optional<Ending> restore() {
    if (++restorations_ > 50) return Ending{Status::stalled, "the iterates keep leaving the constraints"};
    Point restored = frame_.point;
    const std::optional<Ending> failure = restoration_.restore(restored.x, restored.residuals);
    if (auto ending = evaluator_.evaluate(restored)) return failure ? failure : ending;
    frame_.constraints.update_jacobian(restored.x);
    if (const std::string fault = first_fault(restored, frame_.constraints); !fault.empty()) {
      return failure.value_or(Ending{Status::evaluation_error, fault + " at the nearest feasible point"});
    }
    frame_.point = std::move(restored);
    evaluator_.accept();
    frame_.settle();
    progress_.reset();
    measures_.step_size = undefined;
    const std::optional<Ending> ending = record_and_test();
    return ending ? ending : failure;
  }

  // No step helps. Either rounding is all that is left, or H misleads, or the constraints are in the way.
  std::optional<Ending> recover(const SearchResult& result) {
    if (feasible_ && stationarity_.passes(measures_, true)) return converged();
    progress_.reset();
    if (!feasible_) return restore();
    const bool has_gained =
        measures_.stationarity < 0.5 * stationarity_at_fall_back_ ||
        objective_at_fall_back_ - frame_.point.objective > strategy_->descent.merit().noise(frame_);
    if (has_gained && strategy_->model->fall_back()) {
      stationarity_at_fall_back_ = measures_.stationarity;
      objective_at_fall_back_ = frame_.point.objective;
      strategy_->inner_loop.reset();
      return std::nullopt;
    }
    if (!result.fault.empty()) {
      return Ending{Status::evaluation_error, result.fault + " at every trial point, however short the step"};
    }
    return Ending{
        Status::stalled,
        "no step lowers the objective any further; a derivative may be wrong, the problem may not be "
        "smooth here, or the tolerance may be below its rounding error"};
  }

  const Options& options_;
  Monitor& monitor_;
  FullEvaluator& evaluator_;
  double terms_;
  Frame frame_;
  Restoration restoration_;
  StationarityTest stationarity_;
  std::optional<Strategy> strategy_;
  Progress progress_;
  Measures measures_;
  Vector proposal_;
  bool feasible_ = false;
  bool met_inconsistency_ = false;
  int restorations_ = 0;
  double lowest_objective_;
  double greatest_length_;
  double stationarity_at_fall_back_ = std::numeric_limits<double>::infinity();
  double objective_at_fall_back_ = 0;
};

}  // namespace

Result solve_automatic(const Problem& problem, const Options& options, const Ablation& ablation) {
  if (problem.step_metric) {
    throw std::invalid_argument(
        "step_metric is set; it belongs to the published methods, and auto finds its own H");
  }
  Objective& objective = *problem.objective;
  objective.prepare(thread_count(options));
  Monitor monitor(options, objective.terms(), 10000);
  if (const std::string unused = changed_published_options(options); !unused.empty()) {
    monitor.warn(fmt::format("auto ignores the published methods' settings: {}", unused));
  }
  ConstraintStack constraints(problem.constraints, objective.dimension());
  const ObjectiveTraits traits = complete_traits(objective);
  FullEvaluator evaluator(objective, monitor);
  if (!ablation.scored_sampling) evaluator.drop_scores();

  Point start(starting_point(problem, options.seed), constraints.count());
  constraints.evaluate(start.x, start.residuals);
  constraints.update_jacobian(start.x);
  evaluator.evaluate_free(start);
  evaluator.accept();
  if (const std::string fault = first_fault(start, constraints); !fault.empty()) {
    monitor.record(start, {.multipliers = Vector::Constant(constraints.count(), undefined)});
    return monitor.finish({Status::evaluation_error, fault + " at the start"}, constraints.limits());
  }
  AutomaticRun run(objective, traits, choose_regime(objective, traits, ablation), constraints,
                   std::move(start), evaluator, monitor, options, ablation.inner_loop);
  return monitor.finish(run.iterate(), constraints.limits());
}

}  // namespace svrsqp::solver
