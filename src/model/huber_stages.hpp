#pragma once

#include <svrsqp/options.hpp>
#include <svrsqp/problem.hpp>

#include "model/linear_objective.hpp"

namespace svrsqp::model {

/// Solves a problem whose objective has the Huber loss.
///
/// With a threshold far below the residuals, hardly a row has curvature and Newton's method is blind. So the
/// threshold comes down from their size in stages, each of which starts the next. The solution is piecewise
/// linear in the threshold, which lets two stages predict a third. The history is that of the last stage; its
/// epochs and seconds count the others.
Result solve_huber_in_stages(Problem problem, LinearObjective& objective, const Options& options);

}  // namespace svrsqp::model
