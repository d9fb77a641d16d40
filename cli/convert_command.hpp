#pragma once

#include "arguments.hpp"

namespace svrsqp::cli {

/// Returns the exit status.
int run_convert(ConvertArguments arguments);

}  // namespace svrsqp::cli
