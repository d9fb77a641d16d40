#pragma once

namespace svrsqp::cli {

inline constexpr int exit_success = 0;
inline constexpr int exit_not_converged = 1;
inline constexpr int exit_error = 2;
inline constexpr int exit_interrupted = 130;

}  // namespace svrsqp::cli
