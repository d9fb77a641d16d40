#pragma once

#include <svrsqp/options.hpp>
#include <svrsqp/problem.hpp>
#include <svrsqp/result.hpp>

namespace svrsqp {

/// Solves the problem. Bad arguments throw std::invalid_argument; how the run ended is `Result::status`.
/// The same seed and thread count on the same machine give the same bits.
SVRSQP_API Result solve(const Problem& problem, const Options& options = {});

}  // namespace svrsqp
