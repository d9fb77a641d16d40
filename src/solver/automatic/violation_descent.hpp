#pragma once

#include "solver/automatic/frame.hpp"
#include "solver/monitor.hpp"

namespace svrsqp::solver {

/// Lowers the squared violation from x by L-BFGS, in the user's units. `residuals` is c(x), before and after.
///
/// It makes up for the two blind spots of Gauss–Newton: the constraints' own curvature, which rules wherever
/// they cannot be met, and units that suit the objective but not the constraints.
void descend_on_violation(const Frame& frame, const Monitor& monitor, Vector& x, Vector& residuals);

}  // namespace svrsqp::solver
