#include "expression/source.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <svrsqp/error.hpp>
#include <vector>

namespace svrsqp::expression {
namespace {

constexpr std::size_t shown_characters = 40;  // On each side of the caret, and in an excerpt

struct Character {
  std::size_t bytes;
  char32_t code;
  bool valid;
};

/// The first UTF-8 character of `text`, or its first byte if that starts none.
Character first_character(std::string_view text) {
  const auto lead = static_cast<unsigned char>(text[0]);
  const std::size_t bytes = std::countl_one(lead);
  const Character single{1, lead, bytes == 0};
  if (bytes < 2 || bytes > 4 || bytes > text.size()) return single;
  char32_t code = lead & (0x7fU >> bytes);
  for (const unsigned char next : text.substr(1, bytes - 1)) {
    if ((next & 0xc0U) != 0x80) return single;
    code = code << 6 | (next & 0x3fU);
  }
  constexpr char32_t smallest[] = {0, 0, 0x80, 0x800, 0x10000};
  if (code < smallest[bytes] || code > 0x10ffff || (code >= 0xd800 && code <= 0xdfff)) return single;
  return {bytes, code, true};
}

/// Appends the first character of `text`, escaped if it is invisible or would act on a terminal. Returns the
/// number of terminal cells taken.
std::size_t show_character(std::string_view text, std::string& out) {
  const Character character = first_character(text);
  const auto within = [&](char32_t low, char32_t high) {
    return low <= character.code && character.code <= high;
  };
  std::string escape;
  if (!character.valid || within(0, 0x1f) || within(0x7f, 0x7f)) {
    escape = fmt::format("\\x{:02x}", static_cast<unsigned>(character.code));
  } else if (within(0x80, 0xa0) || within(0x200b, 0x200f) || within(0x2028, 0x202f) ||
             within(0x2060, 0x2069) || within(0xfeff, 0xfeff)) {
    escape = fmt::format("\\u{:04x}", static_cast<unsigned>(character.code));
  }
  if (!escape.empty()) {
    out += escape;
    return escape.size();
  }
  out += text.substr(0, character.bytes);
  if (within(0x300, 0x36f) || within(0xfe00, 0xfe0f)) return 0;  // Combining marks
  const bool wide = within(0x1100, 0x115f) || within(0x2e80, 0xa4cf) || within(0xac00, 0xd7a3) ||
                    within(0xf900, 0xfaff) || within(0xff01, 0xff60) || within(0x1f300, 0x1faff) ||
                    within(0x20000, 0x3fffd);  // East Asian scripts and emoji
  return wide ? 2 : 1;
}

std::string show_start(std::string_view text) {
  std::string out;
  for (std::size_t count = 0; count < shown_characters && !text.empty(); ++count) {
    show_character(text, out);
    text.remove_prefix(first_character(text).bytes);
  }
  return text.empty() ? out : out + "...";
}

}  // namespace

void Source::fail(std::size_t offset, std::string_view cause) const {
  std::vector<std::size_t> starts;  // Of the characters before the caret
  std::size_t caret = 0;
  for (; caret < offset; caret += first_character(text.substr(caret)).bytes) starts.push_back(caret);

  const std::size_t hidden = starts.size() - std::min(starts.size(), shown_characters);
  std::string before = hidden > 0 ? "..." : "";
  std::size_t width = before.size();
  for (std::size_t i = hidden; i < starts.size(); ++i)
    width += show_character(text.substr(starts[i]), before);

  throw InputError(fmt::format("{}, column {}: {}\n  {}{}\n  {}^", place.empty() ? "constraint" : place,
                               starts.size() + 1, cause, before, show_start(text.substr(caret)),
                               std::string(width, ' ')));
}

std::string excerpt(std::string_view text) { return fmt::format("'{}'", show_start(text)); }

}  // namespace svrsqp::expression
