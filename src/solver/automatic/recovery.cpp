#include "solver/automatic/recovery.hpp"

namespace svrsqp::solver {

Recovery::Recovery(Frame& frame, const CheapRows& cheap_rows, Restoration& restoration, Strategy& strategy,
                   FullEvaluator& evaluator, Referee& referee, const Monitor& monitor,
                   const Settings& settings)
    : frame_(frame),
      cheap_rows_(cheap_rows),
      strategy_(strategy),
      evaluator_(evaluator),
      referee_(referee),
      search_(frame, restoration, monitor, settings.seed),
      may_probe_(settings.objective_is_costly) {
  if (settings.may_widen) multiplier_watch_.emplace();
}

// The linearisation offers no gain in feasibility, or the steps have long delivered none. A start where the
// Jacobian vanishes first gets one ordinary step, if the constraints can be met, since that step knows f too.
bool Recovery::needs_restoration() {
  if (referee_.is_feasible()) {
    search_.witness(frame_.point.x);
    return false;
  }
  if (progress_.violation_is_stuck()) return true;
  const NormalStep& normal = strategy_.descent.plan().normal;
  if (frame_.constraints.is_linear())
    return normal.capped ? is_hopeless() : normal.remaining > 1e-3 * frame_.violation;
  const bool inconsistent = !normal.capped && normal.remaining > 0.999 * frame_.violation;
  if (inconsistent && std::exchange(met_inconsistency_, true)) return true;
  // Near a root, each of Newton's steps gains more than a digit.
  const bool is_slow = frame_.violation > 0.1 * std::exchange(previous_violation_, frame_.violation);
  return (inconsistent || (is_slow && !is_on_its_way_to_cheap_rows())) && is_hopeless();
}

// The steps approach distant rows in stages. A search would jump there at once, and so land where the
// predictions are saturated and their means have no gradient.
bool Recovery::is_on_its_way_to_cheap_rows() const {
  const ConstraintStack& constraints = frame_.constraints;
  if (!constraints.sums().take_passes() || !strategy_.descent.plan().normal.capped) return false;
  Vector cheap = constraints.excess(frame_.point.residuals).cwiseProduct(frame_.units.weights);
  for (const ConstraintStack::Block& block : constraints.blocks()) {
    if (dynamic_cast<const SumConstraints*>(block.source) != nullptr)
      cheap.segment(block.first, block.count).setZero();
  }
  return cheap.norm() > frame_.violation / 2;
}

// The objective's units may be so unlike the constraints' that the search cannot finish in them.
std::optional<Ending> Recovery::search(Point& point) {
  std::optional<Ending> failure = search_.run(point);
  if (search_.has_witness() || (failure && failure->status != Status::stalled)) return failure;
  const std::optional<Ending> conflict = cheap_rows_.find_conflict_in_whole();
  return conflict ? conflict : failure;
}

// Asks, once, whether the constraints can be met at all, before epochs are spent on finding that they cannot.
bool Recovery::is_hopeless() {
  if (search_.has_witness() || !std::exchange(may_probe_, false)) return false;
  Point probe = frame_.point;
  const std::optional<Ending> failure = search(probe);
  frame_.settle();
  if (!failure || failure->status != Status::infeasible) return false;
  failed_probe_.emplace(std::move(probe), *failure);
  return true;
}

std::optional<Ending> Recovery::restore() {
  constexpr int most_restorations = 50;  // A run that converges needs a handful at most
  if (++restorations_ > most_restorations) {
    return Ending{Status::stalled, "the iterates keep leaving the constraints"};
  }
  Point restored = failed_probe_ ? failed_probe_->first : frame_.point;
  const std::optional<Ending> failure = failed_probe_ ? failed_probe_->second : search(restored);
  if (auto ending = evaluator_.evaluate(restored)) return failure ? failure : ending;
  frame_.constraints.update_jacobian(restored.x);
  if (const std::string fault = first_fault(restored, frame_.constraints); !fault.empty()) {
    return failure.value_or(Ending{Status::evaluation_error, fault + " at the nearest feasible point"});
  }
  restored.held.clear();
  frame_.point = std::move(restored);
  evaluator_.accept(frame_.point);
  frame_.settle();
  progress_.reset();
  const std::optional<Ending> ending = referee_.review();
  return ending ? ending : failure;
}

std::optional<Ending> Recovery::follow(const SearchResult& result) {
  constexpr double very_short = 0.1;
  if (result.report.step_size < very_short) frame_.constraints.sums().grow_own_batch();
  if (result.found) {
    if (multiplier_watch_) {
      multiplier_watch_->observe(frame_, referee_.stationarity());
      if (multiplier_watch_->is_diverging())
        return Ending{Status::stalled, "the multipliers grow without limit"};
    }
    progress_.observe(frame_, strategy_.descent, result, referee_.is_feasible());
    if (!progress_.is_stuck()) return std::nullopt;
  }
  return get_unstuck(result);
}

// Either a row was wrongly taken for active, or rounding is all that is left, or the constraints are in the
// way, or f is noisier than its size suggests, or H misleads.
std::optional<Ending> Recovery::get_unstuck(const SearchResult& result) {
  if (!result.found && !frame_.point.held.empty()) {
    frame_.point.held.clear();
    frame_.settle();
    return referee_.review();
  }
  if (auto ending = referee_.review_at_rounding()) return ending;
  progress_.reset();
  if (!referee_.is_feasible()) return restore();
  if (strategy_.descent.merit().suspect_cancellation() || try_safer_model()) return std::nullopt;
  if (!result.fault.empty()) {
    return Ending{Status::evaluation_error, result.fault + " at every trial point, however short the step"};
  }
  return Ending{Status::stalled,
                "no step lowers the objective any further; a derivative may be wrong, the problem may not be "
                "smooth here, or the tolerance may be below its rounding error"};
}

// Only if the last such change, if any, was of some use.
bool Recovery::try_safer_model() {
  const bool has_gained =
      referee_.stationarity() < 0.5 * stationarity_at_fall_back_ ||
      objective_at_fall_back_ - frame_.point.objective > strategy_.descent.merit().noise(frame_);
  if (!has_gained || !strategy_.model->fall_back()) return false;
  stationarity_at_fall_back_ = referee_.stationarity();
  objective_at_fall_back_ = frame_.point.objective;
  strategy_.inner_loop.reset();
  return true;
}

}  // namespace svrsqp::solver
