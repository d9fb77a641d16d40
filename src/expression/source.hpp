#pragma once

#include <cstddef>
#include <string>
#include <string_view>

namespace svrsqp::expression {

/// A constraint's text, and where it came from.
struct Source {
  std::string_view text;
  std::string_view place;

  /// Throws InputError with the place, the cause, and the text with a caret under byte `offset`.
  [[noreturn]] void fail(std::size_t offset, std::string_view cause) const;
};

/// A piece of the user's text for a message: in quotes, safe to print, and cut short if long.
std::string excerpt(std::string_view text);

}  // namespace svrsqp::expression
