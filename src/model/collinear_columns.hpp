#pragma once

#include <svrsqp/result.hpp>

#include "model/terms.hpp"

namespace svrsqp::model {

/// A fit that is too wide for a Hessian cannot see a step between columns that are collinear to six digits.
/// If a sample of the rows shows such a column, a result that has converged gets a warning. It becomes
/// `stalled` unless it meets `tol` with no allowance for rounding. It is collective.
void doubt_wide_fit(Terms& terms, const Objective& objective, double l2, double tol, Result& result);

}  // namespace svrsqp::model
