#pragma once

#include "solver/automatic/frame.hpp"

namespace svrsqp::solver {

/// Adds Σ y_i ∇²c_i at the frame's point: exactly where a block knows it, and else by differences of its
/// Jacobian.
void add_constraint_curvature(const Frame& frame, Matrix& hessian);

/// Shrinks the unit of each variable that bends a constraint more than `slack` times as much as that
/// constraint's median variable does, and by more than the row's distance from its limit. The stack's
/// Jacobian must be at x, and is left elsewhere.
void even_out_bends(ConstraintStack& constraints, const Separable& separable, const Vector& x,
                    const Vector& distances, double slack, Vector& unit);

}  // namespace svrsqp::solver
