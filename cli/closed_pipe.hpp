#pragma once

#include <exception>

// SIGPIPE would end the process at its first write to a closed pipe, before it has saved its files.
namespace svrsqp::cli {

/// Makes such a write fail with an error instead.
void ignore_sigpipe();

bool is_closed_pipe(const std::exception& error);

/// Ends the process quietly, as a shell's pipeline expects. It returns if the parent process ignores SIGPIPE.
void raise_sigpipe();

}  // namespace svrsqp::cli
