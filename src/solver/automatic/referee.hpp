#pragma once

#include "solver/automatic/newton_step_test.hpp"
#include "solver/automatic/stopping.hpp"

namespace svrsqp::solver {

/// Logs each iterate, and says if it ends the run as converged or unbounded.
class Referee {
 public:
  /// `scales` are the objective's traits', and `diagonal` is as NewtonStepTest takes it.
  Referee(Objective& objective, const Frame& frame, const FeasibilityTest& feasibility,
          CurvatureModel& curvature, Vector scales, Vector diagonal, Monitor& monitor);

  /// Notes how the next iterate was reached, for the log.
  void note_step(double step_size, double penalty);

  /// Logs and tests the frame's point.
  std::optional<Ending> review();

  /// Tests that point again when no step helps, sparing no cost to allow for rounding.
  std::optional<Ending> review_at_rounding();

  bool is_feasible() const { return feasible_; }
  double stationarity() const { return measures_.stationarity; }

  /// Null for a linear model.
  const GradientSizes* gradient_sizes() const { return sizes_.get(); }

 private:
  /// The sizes at an early iterate, against which "without limit" is measured.
  struct Baseline {
    double objective;
    double variation;  ///< How much f may be expected to change
    double length;
  };

  bool is_optimal(bool last_chance);
  Ending converged();
  std::optional<Ending> runaway(const Baseline& baseline, double vast);
  Baseline baseline_here() const;

  const Frame& frame_;
  const FeasibilityTest& feasibility_;
  Monitor& monitor_;
  double tol_;
  std::unique_ptr<GradientSizes> sizes_;
  StationarityTest stationarity_;
  NewtonStepTest newton_step_;
  Measures measures_;
  bool feasible_ = false;
  Baseline start_;
  std::optional<Baseline> first_feasible_;
};

}  // namespace svrsqp::solver
