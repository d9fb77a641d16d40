#pragma once

#include <optional>
#include <svrsqp/objective.hpp>

#include "solver/automatic/frame.hpp"
#include "solver/monitor.hpp"

namespace svrsqp::solver {

/// Measures stationarity in the user's units, and says when it is small enough. An entry passes if it is
/// within tol, or within 100 ε of the magnitudes of its terms; and it must also pass with each column scaled
/// to 1.
class StationarityTest {
 public:
  StationarityTest(Objective& objective, const Frame& frame, Vector scales, Monitor& monitor, double tol);

  /// Sets the multipliers and the stationarity at the frame's point.
  void measure(Measures& measures);

  /// Tests what was last measured. The magnitudes cost a pass, so they are only found if they may well decide
  /// it, or if this is the run's last chance.
  bool passes(const Measures& measures, bool last_chance);

 private:
  void measure_complementarity(Measures& measures);
  bool passes_with(const Vector& floors) const;
  Vector rounding_floors(const Vector& gradient_magnitudes, const Vector& multipliers) const;

  Objective& objective_;
  const Frame& frame_;
  Vector scales_;
  Monitor& monitor_;
  double tol_;
  std::optional<RowSpace> rows_;  // Unless all units are equal, and the frame's serves
  bool factorized_ = false;
  Vector residual_;
  double largest_residual_ = undefined;
  bool is_complementary_ = true;
  Vector magnitudes_;
  double magnitudes_objective_ = undefined;  // f where they were found
};

}  // namespace svrsqp::solver
