#pragma once

#include <optional>
#include <svrsqp/objective.hpp>

#include "solver/automatic/feasibility_test.hpp"
#include "solver/automatic/gradient_sizes.hpp"

namespace svrsqp::solver {

/// Measures stationarity in the user's units, and says when it is small enough. Each entry must be within
/// tol, and also small beside its own typical size, which does not depend on units. Rounding excuses more, up
/// to a ceiling.
class StationarityTest {
 public:
  /// `scales` are the objective's traits'. `sizes` is null for a linear model, which knows its own.
  /// `is_newton` says that such a model has a Hessian.
  StationarityTest(Objective& objective, const Frame& frame, const FeasibilityTest& feasibility,
                   Vector scales, GradientSizes* sizes, Monitor& monitor, double tol, bool is_newton);

  /// Sets the multipliers and the stationarity at the frame's point.
  void measure(Measures& measures);

  /// Tests what was last measured. The rounding errors cost a pass, so they are only found if they may well
  /// decide it, or if this is the run's last chance. Then no step helps, so tol is out of reach in the user's
  /// units, and the relative test alone decides.
  bool passes(const Measures& measures, bool last_chance);

 private:
  void measure_complementarity(Measures& measures);
  bool is_within(const Vector& limits) const;
  bool is_within_tol(const Vector& floors) const;
  bool is_relatively_small(const Vector& floors);
  bool passes_last_chance(const Vector& floors);
  double typical_slope() const;
  double slope_from_rounding_of_x() const;
  Vector floors_from_rounding_of_x() const;
  bool knows_magnitudes() const;
  bool find_magnitudes();
  Vector rounding_floors(const Vector& gradient_magnitudes, const Vector& multipliers) const;

  Objective& objective_;
  const Frame& frame_;
  const FeasibilityTest& feasibility_;
  Vector scales_;
  double largest_scale_;
  GradientSizes* sizes_;
  Monitor& monitor_;
  double tol_;
  bool is_newton_;
  std::optional<RowSpace> rows_;  // Unless all units are equal, and the frame's serves
  bool factorized_ = false;
  Vector residual_;
  double largest_residual_ = undefined;
  double least_error_ = infinity;
  int iterates_without_gain_ = 0;
  bool are_rows_at_limits_ = true;  // Those that have a multiplier
  bool is_complementary_ = true;
  bool has_measured_sizes_ = false;
  Vector magnitudes_;
  double magnitudes_objective_ = undefined;  // f where they were found
};

}  // namespace svrsqp::solver
