#pragma once

#include "arguments.hpp"
#include "cluster.hpp"

namespace svrsqp::cli {

/// Runs `svrsqp fit` and returns its exit status.
int run_fit(FitArguments arguments, const Cluster& cluster);

}  // namespace svrsqp::cli
