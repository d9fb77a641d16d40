#include "data/text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>

namespace svrsqp::data {
namespace {

constexpr std::string_view no_break_space = "\xc2\xa0";

bool is_ascii_blank(char c) { return c == ' ' || (c >= '\t' && c <= '\r'); }

/// The length of the blank that starts `text`, or 0.
std::size_t leading_blank(std::string_view text) {
  if (!text.empty() && is_ascii_blank(text.front())) return 1;
  return text.starts_with(no_break_space) ? no_break_space.size() : 0;
}

std::size_t trailing_blank(std::string_view text) {
  if (!text.empty() && is_ascii_blank(text.back())) return 1;
  return text.ends_with(no_break_space) ? no_break_space.size() : 0;
}

struct Character {
  char32_t code = 0;
  std::size_t bytes = 0;  // 0 if the text does not start with UTF-8
};

Character first_character(std::string_view text) {
  const auto lead = static_cast<unsigned char>(text.front());
  const std::size_t bytes = std::countl_one(lead);
  if (bytes == 0) return {lead, 1};
  if (bytes == 1 || bytes > 4 || bytes > text.size()) return {};
  char32_t code = lead & (0x7fU >> bytes);
  for (const char c : text.substr(1, bytes - 1)) {
    if ((c & 0xc0) != 0x80) return {};
    code = (code << 6) | (c & 0x3f);
  }
  constexpr char32_t smallest[] = {0x80, 0x800, 0x10000};  // By length; a longer form than needed is invalid
  const bool surrogate = code >= 0xd800 && code <= 0xdfff;
  if (code < smallest[bytes - 2] || code > 0x10ffff || surrogate) return {};
  return {code, bytes};
}

/// Unicode's controls, its line and paragraph separators, and its bidirectional marks, embeddings, overrides
/// and isolates.
bool acts_on_display(char32_t code) {
  return code < 0x20 || (code >= 0x7f && code < 0xa0) || code == 0x61c || code == 0x200e || code == 0x200f ||
         (code >= 0x2028 && code <= 0x202e) || (code >= 0x2066 && code <= 0x2069);
}

}  // namespace

std::string_view trim(std::string_view text) {
  while (const std::size_t bytes = leading_blank(text)) text.remove_prefix(bytes);
  while (const std::size_t bytes = trailing_blank(text)) text.remove_suffix(bytes);
  return text;
}

std::string_view take_word(std::string_view& text) {
  while (const std::size_t bytes = leading_blank(text)) text.remove_prefix(bytes);
  const std::string_view start = text;
  while (!text.empty() && leading_blank(text) == 0) text.remove_prefix(1);
  return start.substr(0, start.size() - text.size());
}

bool is_utf8(std::string_view text) {
  text = {std::ranges::find_if(text, [](char c) { return (c & 0x80) != 0; }), text.end()};
  while (!text.empty()) {
    const std::size_t bytes = first_character(text).bytes;
    if (bytes == 0) return false;
    text.remove_prefix(bytes);
  }
  return true;
}

std::string repair_utf8(std::string_view text) {
  constexpr std::u16string_view from_0x80 = u"€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ";
  std::string result;
  while (!text.empty()) {
    const std::size_t bytes = first_character(text).bytes;
    result += text.substr(0, bytes);
    if (bytes == 0) {
      const unsigned byte = static_cast<unsigned char>(text.front());
      const unsigned code = byte < 0xa0 ? from_0x80[byte - 0x80] : byte;
      if (code >= 0x800) result += static_cast<char>(0xe0 | (code >> 12));
      result += static_cast<char>((code >= 0x800 ? 0x80 : 0xc0) | ((code >> 6) & 0x3f));
      result += static_cast<char>(0x80 | (code & 0x3f));
    }
    text.remove_prefix(std::max<std::size_t>(bytes, 1));
  }
  return result;
}

std::string lower_case(std::string_view text) {
  std::string result(text);
  for (char& c : result) c = c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
  return result;
}

std::string escape(std::string_view text) {
  std::string result;
  while (!text.empty()) {
    const auto [code, bytes] = first_character(text);
    if (bytes > 0 && !acts_on_display(code)) {
      result += text.substr(0, bytes);
    } else if (bytes > 1) {
      result += fmt::format("\\u{:04x}", static_cast<unsigned>(code));
    } else {
      result += fmt::format("\\x{:02x}", static_cast<unsigned char>(text.front()));
    }
    text.remove_prefix(std::max<std::size_t>(bytes, 1));
  }
  return result;
}

std::string escape_lines(std::string_view text) {
  std::string result;
  for (std::size_t end = text.find('\n'); end != std::string_view::npos; end = text.find('\n')) {
    result.append(escape(text.substr(0, end))).push_back('\n');
    text.remove_prefix(end + 1);
  }
  return result + escape(text);
}

std::string escape_message(std::string_view message) {
  const std::size_t last = message.rfind('\n');
  if (last == std::string_view::npos || trim(message.substr(last)) != "^") return escape(message);
  const std::size_t excerpt_start = std::min(message.substr(0, last).rfind('\n'), last);
  return escape(message.substr(0, excerpt_start)) + escape_lines(message.substr(excerpt_start));
}

std::string excerpt(std::string_view text) {
  constexpr int most_characters = 40;
  std::size_t length = 0;
  for (int i = 0; i < most_characters && length < text.size(); ++i) {
    length += std::max<std::size_t>(first_character(text.substr(length)).bytes, 1);
  }
  return fmt::format("'{}{}'", escape(text.substr(0, length)), length < text.size() ? "..." : "");
}

std::string listing(std::span<const std::string> names) {
  constexpr std::size_t most_names = 20;
  std::string result;
  for (std::size_t k = 0; k < names.size(); ++k) {
    if (k >= most_names && k + 1 < names.size()) continue;
    if (k > most_names) result += fmt::format(", {} more", k - most_names);
    result += (k == 0 ? "" : ", ") + excerpt(names[k]);
  }
  return result;
}

}  // namespace svrsqp::data
