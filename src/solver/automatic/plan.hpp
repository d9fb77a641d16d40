#pragma once

#include "solver/automatic/geometry.hpp"

namespace svrsqp::solver {

/// An SQP step from the frame's point, with what the model predicts of it.
struct Plan {
  Vector step;     ///< d, in scaled variables
  Vector untaken;  ///< Empty, or a further step that the subproblem found and then failed to take
  NormalStep normal;
  double curvature = 0;  ///< dᵀHd
  double slope = 0;      ///< The merit function's derivative along d
  Sides held;            ///< The inequalities that the step ends on
  bool blocked = false;  ///< True if it meets a limit or a kink on its way
};

}  // namespace svrsqp::solver
