#pragma once

#include "checks.hpp"

namespace svrsqp::testing {

/// The run converged, and its point and multipliers meet the KKT conditions to 1e-8: bounds exactly, limits,
/// signs, complementarity and the L1 term's subgradient. All is computed afresh, with no code of the
/// solver's.
::testing::AssertionResult is_certified(const Problem& problem, const Result& result);

/// The same problem, but a call of the objective or of a constraint outside the bounds throws.
Problem guarded(const Problem& problem);

}  // namespace svrsqp::testing
