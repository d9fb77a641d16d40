#include "solver/monitor.hpp"

#include <fmt/format.h>

namespace svrsqp::solver {
namespace {

// Section 5.1: the most stationary of the iterates with feasibility ≤ 1e-6, or else the most feasible.
bool is_better(const Iteration& row, const Result& best) {
  constexpr double feasible = 1e-6;
  if (best.feasibility > feasible) return row.feasibility < best.feasibility;
  return row.feasibility <= feasible && row.stationarity < best.stationarity;
}

}  // namespace

Monitor::Monitor(const Options& options, const ConstraintStack& constraints, Index terms,
                 double default_epochs)
    : options_(options),
      constraints_(constraints),
      terms_(static_cast<double>(terms)),
      budget_(options.epochs.value_or(default_epochs)) {
  result_.method = options.method;
}

double Monitor::seconds() const {
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
}

std::optional<Ending> Monitor::reason_to_stop(double terms) const {
  if (callback_said_stop_) return Ending{Status::interrupted, "the callback stopped the run"};
  if (options_.interrupt != nullptr && options_.interrupt->load(std::memory_order_relaxed)) {
    return Ending{Status::interrupted, "the run was interrupted"};
  }
  if ((spent() + terms) / terms_ > budget_) {
    return Ending{Status::budget_exhausted, fmt::format("the budget of {:g} epochs ran out", budget_)};
  }
  if (options_.time_limit && seconds() >= *options_.time_limit) {
    return Ending{Status::budget_exhausted,
                  fmt::format("the time limit of {:g} seconds ran out", *options_.time_limit)};
  }
  return std::nullopt;
}

void Monitor::record(const Point& point, const Measures& measures) {
  const Iteration row{.number = std::ssize(result_.history),
                      .epochs = epochs(),
                      .seconds = seconds(),
                      .objective = point.objective,
                      .feasibility = constraints_.feasibility(point.residuals),
                      .stationarity = measures.stationarity,
                      .step_size = measures.step_size,
                      .merit_parameter = measures.merit_parameter};
  if (!has_rows() || is_better(row, result_)) keep(point, measures);
  result_.history.push_back(row);
  if (options_.callback && options_.callback(row, point.x) == Action::stop) callback_said_stop_ = true;
}

void Monitor::keep(const Point& point, const Measures& measures) {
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
