#pragma once

#include <svrsqp/problem.hpp>

namespace svrsqp::model {

/// Where the default method starts a fit: at `origin`, whose coefficients are zero, so that every row has the
/// same curvature whatever the columns' units, and unused columns stay exactly 0. If a constraint is
/// undefined there, as a logarithm is, it is a point nearby where all are defined. It is always within the
/// bounds.
Vector default_start(const Problem& problem, Vector origin);

}  // namespace svrsqp::model
