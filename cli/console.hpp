#pragma once

#include <cerrno>
#include <cstdio>
#include <string_view>
#include <system_error>

namespace svrsqp::cli {

/// Writes to standard output, and throws std::system_error if that fails.
inline void print_result(std::string_view text) {
  if (std::fwrite(text.data(), 1, text.size(), stdout) != text.size() || std::fflush(stdout) != 0) {
    throw std::system_error(errno, std::generic_category(), "standard output: cannot write");
  }
}

/// Writes to standard error. A failure there is no reason to lose the result.
inline void print_note(std::string_view text) noexcept { std::fwrite(text.data(), 1, text.size(), stderr); }

inline void print_error(std::string_view message) noexcept {
  print_note("svrsqp: error: ");
  print_note(message);
  print_note("\n");
}

}  // namespace svrsqp::cli
