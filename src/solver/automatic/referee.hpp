#pragma once

#include "solver/automatic/restoration.hpp"
#include "solver/automatic/stopping.hpp"

namespace svrsqp::solver {

/// Logs each iterate, and says if it ends the run as converged or unbounded.
class Referee {
 public:
  Referee(Objective& objective, const Frame& frame, const Restoration& restoration, Vector scales,
          Monitor& monitor, double tol);

  /// Notes how the next iterate was reached, for the log.
  void note_step(double step_size, double penalty);

  /// Logs and tests the frame's point.
  std::optional<Ending> review();

  /// Tests that point again when no step helps, sparing no cost to allow for rounding.
  std::optional<Ending> review_at_rounding();

  bool is_feasible() const { return feasible_; }
  double stationarity() const { return measures_.stationarity; }

 private:
  /// The sizes at an early iterate, against which "without limit" is measured.
  struct Baseline {
    double objective;
    double variation;  ///< How much f may be expected to change
    double length;
  };

  Ending converged();
  std::optional<Ending> runaway(const Baseline& baseline, double vast);
  Baseline baseline_here() const;

  const Frame& frame_;
  const Restoration& restoration_;
  Monitor& monitor_;
  double tol_;
  StationarityTest stationarity_;
  Measures measures_;
  bool feasible_ = false;
  Baseline start_;
  std::optional<Baseline> first_feasible_;
};

}  // namespace svrsqp::solver
