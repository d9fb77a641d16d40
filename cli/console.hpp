#pragma once

#include <cerrno>
#include <cstdio>
#include <string_view>
#include <system_error>

#include "data/text.hpp"

namespace svrsqp::cli {

/// Writes to standard output, and throws std::system_error if that fails.
inline void print_result(std::string_view text) {
  if (std::fwrite(text.data(), 1, text.size(), stdout) != text.size() || std::fflush(stdout) != 0) {
    throw std::system_error(errno, std::generic_category(), "standard output: cannot write");
  }
}

/// Writes to standard error. A failure there is no reason to lose the result.
inline void print_note(std::string_view text) noexcept { std::fwrite(text.data(), 1, text.size(), stderr); }

inline void print_warning(std::string_view message) {
  print_note("svrsqp: warning: " + data::escape_message(message) + '\n');
}

inline void print_error(std::string_view message) noexcept try {
  print_note("svrsqp: error: " + data::escape_message(message) + '\n');
} catch (const std::exception&) {
  print_note("svrsqp: error: out of memory\n");
}

}  // namespace svrsqp::cli
