#pragma once

#include <fast_float/fast_float.h>

#include <cmath>
#include <string_view>

namespace svrsqp::data {

inline bool is_digit(char c) { return c >= '0' && c <= '9'; }

/// Reads the number that starts [first, last) and returns its end, or null if there is none. A number too
/// large for a double reads as infinity.
inline const char* scan_number(const char* first, const char* last, double& value) {
  if (last - first > 1 && first[0] == '+' && first[1] != '-') ++first;
  const auto [end, error] = fast_float::from_chars(first, last, value);
  return error == std::errc::invalid_argument ? nullptr : end;
}

/// Reads all of `text` as a finite number. Returns null, or what is wrong as the end of a sentence about it.
inline const char* parse_number(std::string_view text, double& value) {
  constexpr std::string_view typeset_minus = "\xe2\x88\x92";
  const bool negated = text.starts_with(typeset_minus) && text.find_first_of("+-") != typeset_minus.size();
  if (negated) text.remove_prefix(typeset_minus.size());
  const char* first = text.data();
  const char* last = first + text.size();
  if (text.empty() || scan_number(first, last, value) != last) return "is not a number";
  if (negated) value = -value;
  if (std::isfinite(value)) return nullptr;
  return is_digit(text.back()) ? "is too large for double precision" : "is not finite";
}

}  // namespace svrsqp::data
