#pragma once

#include <svrsqp/options.hpp>
#include <svrsqp/problem.hpp>

#include "model/checkpoint.hpp"
#include "model/terms.hpp"

namespace svrsqp::model {

/// Solves the problem once, from a state or else from its start. The last stage is 0.
using StageSolver = std::function<Result(int stage, const solver::RunState* from, const Options& options)>;

/// Solves a problem whose objective has the Huber loss.
///
/// With a threshold far below the residuals, hardly a row has curvature and Newton's method is blind. So the
/// loss is first smoothed over the residuals' size, which gives every row curvature, and that width comes
/// down in stages, as the barrier of an interior-point method does. The solution is nearly linear in the
/// width, which lets two stages predict a third. The history is that of the last stage; its epochs and
/// seconds count the others. The problem must have a start, which `is_warm` if the user gave it; `resume` may
/// be null.
Result solve_huber_in_stages(const Problem& problem, Terms& terms, const Options& options, bool is_warm,
                             const Checkpoint* resume, const StageSolver& solve_stage);

}  // namespace svrsqp::model
