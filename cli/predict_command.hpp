#pragma once

#include "arguments.hpp"

namespace svrsqp::cli {

/// Runs `svrsqp predict` and returns its exit status.
int run_predict(PredictArguments arguments);

}  // namespace svrsqp::cli
