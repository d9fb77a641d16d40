#pragma once

#include <atomic>

namespace svrsqp::cli {

/// Makes SIGINT and SIGTERM end the process at once with status 130, even inside a blocked read.
void exit_on_interrupt();

/// Makes the first such signal set the returned flag instead. A second one kills the process.
const std::atomic<bool>& defer_interrupt();

}  // namespace svrsqp::cli
