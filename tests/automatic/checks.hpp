#pragma once

#include <gmock/gmock.h>

#include <ostream>
#include <svrsqp/svrsqp.hpp>

#include "support/errors.hpp"
#include "support/kkt.hpp"
#include "support/problems.hpp"

namespace svrsqp {

inline void PrintTo(Status status, std::ostream* out) { *out << to_string(status); }

}  // namespace svrsqp

namespace svrsqp::testing {

/// How the run ended, for a failure's message.
std::string describe(const Result& result);

/// The run converged, and both errors, computed afresh, are within 1e-8.
::testing::AssertionResult is_solved(const Problem& problem, const Result& result);

/// The same for huge numbers, where an error may reach 100 ε times the magnitudes of the terms that form it.
::testing::AssertionResult is_solved_to_rounding(const Problem& problem, const Result& result);

/// The run ended with this status, and what it reports is true of the point that it returns.
::testing::AssertionResult ends_as(Status status, const Problem& problem, const Result& result);

}  // namespace svrsqp::testing
