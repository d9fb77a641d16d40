#pragma once

#include <optional>
#include <vector>

#include "expression/sweep.hpp"

namespace svrsqp::expression {

/// Σ ‖∇²cᵢ‖₂ over the rows of a quadratic expression in `dimension` variables, if that is cheap to know.
std::optional<double> sum_of_hessian_norms(std::vector<Sweep> sweeps, Index dimension);

}  // namespace svrsqp::expression
