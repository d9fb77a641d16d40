#include "solver/monitor.hpp"

#include <fmt/format.h>

#include <utility>

#include "solver/divided/divided_objective.hpp"

namespace svrsqp::solver {

Monitor::Monitor(const Options& options, const Journal& journal, ConstraintStack& constraints,
                 Objective& objective, double default_epochs)
    : options_(options),
      journal_(journal),
      constraints_(constraints),
      terms_(static_cast<double>(objective.terms())),
      budget_(options.epochs.value_or(default_epochs)) {
  if (DividedObjective* divided = DividedObjective::from(objective)) lockstep_ = &divided->lockstep();
  if (journal.resume != nullptr) resume(*journal.resume, objective.dimension());
  result_.method = options.method;
}

void Monitor::resume(const RunState& state, Index dimension) {
  require_size(state.x, dimension, "the checkpoint's iterate");
  spent_ = state.terms_read;
  earlier_seconds_ = state.seconds;
  if (state.so_far.history.empty()) return;
  result_ = state.so_far;
  result_.warnings.clear();  // The set-up gives them again
  repeats_row_ = has_best_ = true;
  is_best_nearly_feasible_ = result_.feasibility <= std::max(nearly_feasible, options_.tol);
  require_size(result_.x, dimension, "the checkpoint's best iterate");
  if (options_.method == Method::automatic && !has_same_residuals()) {
    has_best_ = false;
    warn(
        "the constraints stand for other rows than when the checkpoint was written, as when levels are in a "
        "new order; the run goes on from its last iterate");
    return;
  }
  require_size(result_.constraint_values, constraints_.count(), "the checkpoint's list of residuals");
  require_size(result_.multipliers, constraints_.count(), "the checkpoint's list of multipliers");
  if (result_.bound_multipliers.size() == 0) return;
  require_size(result_.bound_multipliers, dimension, "the checkpoint's list of bound multipliers");
}

bool Monitor::has_same_residuals() {
  if (result_.constraint_values.size() != constraints_.count()) return false;
  Vector residuals(constraints_.count());
  constraints_.evaluate(result_.x, residuals);
  const Eigen::ArrayXd sizes = 1 + residuals.array().abs() + constraints_.offsets().array().abs();
  return ((residuals - result_.constraint_values).array().abs() <= nearly_feasible * sizes).all();
}

double Monitor::seconds() const {
  return earlier_seconds_ + std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
}

Wishes Monitor::own_wishes() const {
  return {.callback = callback_said_stop_,
          .interrupt = options_.interrupt != nullptr && options_.interrupt->load(std::memory_order_relaxed),
          .time = options_.time_limit && seconds() >= *options_.time_limit};
}

std::optional<Ending> Monitor::reason_to_stop(double terms) const {
  const Wishes wishes = lockstep_ != nullptr ? lockstep_->agree(own_wishes()) : own_wishes();
  const bool is_spent = (spent() + terms) / terms_ > budget_;
  if (wishes.callback || wishes.interrupt || (wishes.time && !is_spent)) return ending_for(wishes);
  if (!is_spent) return std::nullopt;
  return Ending{Status::budget_exhausted, fmt::format("the budget of {:g} epochs ran out", budget_)};
}

Ending Monitor::ending_for(const Wishes& wishes) const {
  if (wishes.callback) return {Status::interrupted, "the callback stopped the run"};
  if (!wishes.time || wishes.interrupt) return {Status::interrupted, "the run was interrupted"};
  return {Status::budget_exhausted,
          fmt::format("the time limit of {:g} seconds ran out", options_.time_limit.value_or(undefined))};
}

distributed::CancellationScope Monitor::allow_cancellation() const {
  return distributed::CancellationScope(lockstep_ != nullptr ? lockstep_->ranks() : distributed::Ranks(),
                                        [this] {
                                          const Wishes wishes = own_wishes();
                                          return wishes.interrupt || wishes.time;
                                        });
}

Ending Monitor::reason_for_cancellation() const {
  return ending_for(lockstep_ != nullptr ? lockstep_->agree_now(own_wishes()) : own_wishes());
}

// Of the feasible iterates, the default method's best has the lowest objective, and a published method's is
// the most stationary, as in section 5.1. If there are none, it is the most feasible.
bool Monitor::is_best(const Iteration& row, const Measures& measures) const {
  if (!has_best_) return true;
  if (options_.method == Method::automatic) {
    if (!is_best_nearly_feasible_)
      return measures.is_nearly_feasible || row.feasibility < result_.feasibility;
    return measures.is_nearly_feasible && row.objective <= result_.objective;
  }
  if (result_.feasibility > nearly_feasible) return row.feasibility < result_.feasibility;
  return row.feasibility <= nearly_feasible && row.stationarity < result_.stationarity;
}

void Monitor::record(const Point& point, const Measures& measures) {
  Iteration row{.number = std::ssize(result_.history),
                .epochs = epochs(),
                .seconds = seconds(),
                .objective = point.objective,
                .feasibility = constraints_.feasibility(point.residuals),
                .stationarity = measures.stationarity,
                .step_size = measures.step_size,
                .merit_parameter = measures.merit_parameter};
  if (is_best(row, measures)) keep(point, measures);
  if (std::exchange(repeats_row_, false)) {
    row = result_.history.back();
  } else {
    result_.history.push_back(row);
    if (options_.method == Method::automatic && std::isfinite(row.stationarity)) save(point.x);
  }
  if (!options_.callback) return;
  guard(
      [&] { callback_said_stop_ = options_.callback(row, point.x) == Action::stop || callback_said_stop_; });
}

void Monitor::save(const Vector& x, std::optional<PublishedState> published) {
  if (journal_.save) guard([&] { journal_.save({x, spent(), seconds(), result_, published}); });
}

void Monitor::keep(const Point& point, const Measures& measures) {
  has_best_ = true;
  is_best_nearly_feasible_ = measures.is_nearly_feasible;
  result_.x = point.x;
  result_.objective = point.objective;
  result_.constraint_values = point.residuals;
  result_.feasibility = constraints_.feasibility(point.residuals);
  result_.multipliers = measures.multipliers;
  result_.bound_multipliers = measures.bound_multipliers;
  result_.active = measures.active;
  result_.stationarity = measures.stationarity;
}

Result Monitor::finish(Ending ending) {
  if (lockstep_ != nullptr) lockstep_->finish_solve();
  result_.status = ending.status;
  result_.message = std::move(ending.message);
  result_.constraint_values += constraints_.offsets();
  if (result_.bound_multipliers.size() == 0) result_.bound_multipliers.setZero(result_.x.size());
  result_.active.resize(constraints_.count(), true);
  result_.epochs = epochs();
  result_.seconds = seconds();
  return std::move(result_);
}

}  // namespace svrsqp::solver
