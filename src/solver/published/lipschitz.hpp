#pragma once

#include <svrsqp/options.hpp>

#include "solver/constraint_stack.hpp"
#include "solver/evaluation.hpp"

namespace svrsqp::solver {

struct LipschitzConstants {
  double objective = 0;    ///< L
  double constraints = 0;  ///< Γ

  /// M = τL + Γ
  double merit(double tau) const { return tau * objective + constraints; }
};

/// L and Γ: from the options, else from the constraints that know theirs, else estimated at the start.
/// The objective's latest snapshot is the start's again afterwards.
LipschitzConstants lipschitz_constants(Objective& objective, ConstraintStack& constraints, const Point& start,
                                       const Options& options);

}  // namespace svrsqp::solver
