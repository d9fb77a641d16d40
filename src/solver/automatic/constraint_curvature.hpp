#pragma once

#include "solver/automatic/frame.hpp"

namespace svrsqp::solver {

/// Adds Σ y_i ∇²c_i at the frame's point: exactly where a block knows it, and else by differences of its
/// Jacobian.
void add_constraint_curvature(const Frame& frame, Matrix& hessian);

}  // namespace svrsqp::solver
