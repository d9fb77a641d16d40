#include "report/html/markup.hpp"

#include <algorithm>

#include "data/text.hpp"

namespace svrsqp::report {
namespace {

void append_entities(std::string_view text, std::string& html) {
  for (const char c : text) {
    switch (c) {
      case '&':
        html += "&amp;";
        break;
      case '<':
        html += "&lt;";
        break;
      case '>':
        html += "&gt;";
        break;
      case '"':
        html += "&quot;";
        break;
      default:
        html += c;
    }
  }
}

}  // namespace

std::string html_text(std::string_view text, std::size_t most) {
  const bool is_cut = text.size() > most;
  if (is_cut) {
    while (most > 0 && (static_cast<unsigned char>(text[most]) & 0xc0) == 0x80) --most;  // Inside a character
    text = text.substr(0, most);
  }
  std::string html;
  for (std::size_t start = 0; start <= text.size();) {
    const std::size_t end = std::min(text.find('\n', start), text.size());
    if (start > 0) html += '\n';
    append_entities(data::escape(text.substr(start, end - start)), html);
    start = end + 1;
  }
  return is_cut ? html + "…" : html;
}

std::string with_commas(Index count) {
  std::string digits = std::to_string(count);
  for (Index place = std::ssize(digits) - 3; place > 0; place -= 3) digits.insert(place, 1, ',');
  return digits;
}

}  // namespace svrsqp::report
