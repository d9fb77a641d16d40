#pragma once

#include "arguments.hpp"

namespace svrsqp::cli {

/// Runs `svrsqp fit` and returns its exit status.
int run_fit(FitArguments arguments);

}  // namespace svrsqp::cli
