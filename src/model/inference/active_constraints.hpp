#pragma once

#include <svrsqp/problem.hpp>
#include <svrsqp/result.hpp>
#include <vector>

namespace svrsqp::model {

/// All that restricts a solution's moves, to the second order.
struct ActiveConstraints {
  /// `tolerance` is that of the solve.
  ActiveConstraints(const Problem& problem, const Result& result, double tolerance);

  std::vector<Vector> gradients;  ///< Of the active rows, the linear ones first
  Index linear_rows = 0;
  std::vector<bool> held;  ///< For each variable: at a bound, or at the L1 term's kink
  Matrix curvature;        ///< Σ y_i ∇²c_i, or empty if that is 0
  Index inequalities = 0;  ///< How many of the rows and bounds are not equalities
  bool depends_on_data = false;

 private:
  void add_rows(Constraints& block, Index first, const Result& result, const Vector& scales, double noise);
  void add_bounds(const Problem& problem, const Vector& x);
};

}  // namespace svrsqp::model
