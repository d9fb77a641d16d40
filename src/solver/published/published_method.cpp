#include "solver/published/published_method.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "solver/dense_products.hpp"
#include "solver/gradient_estimate.hpp"
#include "solver/published/batch_queue.hpp"
#include "solver/published/update_rule.hpp"
#include "solver/row_space.hpp"
#include "solver/sampling.hpp"
#include "solver/separable.hpp"

namespace svrsqp::solver {
namespace {

class PublishedRun {
 public:
  PublishedRun(const Problem& problem, const Options& options, const Journal& journal)
      : problem_(problem),
        options_(options),
        objective_(*problem.objective),
        terms_(objective_.terms()),
        batch_size_(std::min(options.batch_size, terms_)),
        constraints_(problem.constraints, objective_.dimension()),
        monitor_(options, journal, constraints_, objective_, 30),
        rows_(constraints_.count(), objective_.dimension()),
        batches_(objective_, batch_size_, options.seed),
        x_(journal.resume != nullptr ? journal.resume->x : starting_point(problem, options.seed)),
        gradient_(x_.size()),
        anchor_(x_, constraints_.count()),
        measures_{.multipliers = Vector::Constant(constraints_.count(), undefined),
                  .merit_parameter = options.merit_parameter} {
    if (constraints_.has_inequalities() || !Separable(problem).is_empty()) {
      throw std::invalid_argument(
          fmt::format("method is {}, which takes equality constraints only; for inequalities, bounds or an "
                      "L1 term it must be auto",
                      to_string(options.method)));
    }
    if (options.batch_size > terms_) {
      monitor_.warn(
          fmt::format("the batch size {} is above the number of rows, so each batch is all {} of them",
                      options.batch_size, terms_));
    }
    if (journal.resume != nullptr) state_ = journal.resume->published;
  }

  Result run() { return monitor_.finish(iterate()); }

 private:
  Ending iterate() {
    if (auto ending = measure()) return *ending;
    if (auto ending = choose_rule()) return *ending;
    save();
    while (true) {
      steps_since_row_ = 0;
      const auto stopped = options_.method == Method::sto_sqp ? stochastic_epoch() : outer_iteration();
      const auto measured = steps_since_row_ > 0 ? measure() : std::nullopt;
      if (!stopped && (!measured || measured->status == Status::converged)) save();
      if (measured) return *measured;
      if (stopped) return *stopped;
    }
  }

  // Algorithm 1's inner loop. The snapshot is the one that `measure` took; its cost falls due here.
  std::optional<Ending> outer_iteration() {
    const Index steps = options_.inner_iterations.value_or(std::max<Index>(1, terms_ / (2 * batch_size_)));
    for (Index s = 0; s < steps; ++s) {
      const auto cost = static_cast<double>(2 * batch_size_ + (s == 0 ? terms_ : 0));
      if (auto ending = monitor_.reason_to_stop(cost)) return ending;
      monitor_.charge(cost);
      variance_reduced_gradient(objective_, anchor_, x_, batches_.next(), gradient_);
      if (auto ending = rule_->step(gradient_, x_, measures_)) return ending;
      ++steps_since_row_;
    }
    return std::nullopt;
  }

  std::optional<Ending> stochastic_epoch() {
    const double end = std::floor(monitor_.epochs()) + 1;
    while (monitor_.epochs() < end) {
      if (auto ending = monitor_.reason_to_stop(static_cast<double>(batch_size_))) return ending;
      monitor_.charge(static_cast<double>(batch_size_));
      batch_gradient(objective_, x_, batches_.next(), gradient_);
      if (auto ending = rule_->step(gradient_, x_, measures_)) return ending;
      ++steps_since_row_;
    }
    return std::nullopt;
  }

  // Takes a snapshot at x, logs the errors there, and tests for convergence.
  std::optional<Ending> measure() {
    const bool at_start = !monitor_.has_best();
    anchor_.x = x_;
    take_snapshot(objective_, anchor_);
    constraints_.evaluate(x_, anchor_.residuals);
    const bool jacobian_changed = constraints_.update_jacobian(x_);
    if (const std::string fault = first_fault(anchor_, constraints_); !fault.empty()) {
      if (at_start) monitor_.record(anchor_, measures_);
      return Ending{Status::evaluation_error,
                    at_start ? fault + " at the start"
                             : fmt::format("{} after {:.4g} epochs", fault, monitor_.epochs())};
    }
    if (jacobian_changed) rows_.factorize(constraints_.jacobian());
    gradient_ = anchor_.gradient;
    rows_.least_squares(gradient_, measures_.multipliers);
    measures_.stationarity = largest_magnitude(gradient_);
    monitor_.record(anchor_, measures_);

    const double tol = options_.tol;
    const bool is_within = measures_.stationarity <= tol && largest_magnitude(anchor_.residuals) <= tol;
    if (tol == 0 || !is_within) return std::nullopt;
    monitor_.keep(anchor_, measures_);
    return Ending{Status::converged, fmt::format("feasibility and stationarity are within {:g}", tol)};
  }

  std::optional<Ending> choose_rule() {
    if (auto ending = monitor_.reason_to_stop(0)) return ending;
    if (!state_) {
      LipschitzConstants lipschitz;
      if (options_.method != Method::svr_sqp_c) {
        lipschitz = lipschitz_constants(objective_, constraints_, anchor_, options_);
      }
      if (!std::isfinite(lipschitz.merit(1))) {
        return Ending{
            Status::evaluation_error,
            "a derivative is not finite near the start, so the Lipschitz constants cannot be estimated"};
      }
      state_ = {0, lipschitz.objective, lipschitz.constraints, options_.merit_parameter,
                options_.ratio_parameter};
    }
    batches_.skip(state_->batches);
    measures_.merit_parameter = state_->merit_parameter;
    rule_ = make_update_rule(problem_, options_, constraints_, *state_);
    return std::nullopt;
  }

  // Only whole outer iterations are saved, so that a resumed run takes the same steps.
  void save() {
    if (!state_) return;
    state_->batches = batches_.taken();
    rule_->update(*state_);
    monitor_.save(x_, state_);
  }

  const Problem& problem_;
  const Options& options_;
  Objective& objective_;
  Index terms_;
  Index batch_size_;
  ConstraintStack constraints_;
  Monitor monitor_;
  RowSpace rows_;
  BatchQueue batches_;
  Vector x_;
  Vector gradient_;
  Point anchor_;
  Measures measures_;
  std::optional<PublishedState> state_;
  std::unique_ptr<UpdateRule> rule_;
  Index steps_since_row_ = 0;
};

}  // namespace

Result solve_published(const Problem& problem, const Options& options, const Journal& journal) {
  return PublishedRun(problem, options, journal).run();
}

}  // namespace svrsqp::solver
