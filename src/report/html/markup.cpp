#include "report/html/markup.hpp"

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

std::string shortened_html(std::string_view text, std::size_t most, std::string (*escape)(std::string_view)) {
  const bool is_cut = text.size() > most;
  if (is_cut) {
    while (most > 0 && (static_cast<unsigned char>(text[most]) & 0xc0) == 0x80) --most;  // Inside a character
    text = text.substr(0, most);
  }
  std::string html;
  append_entities(escape(text), html);
  return is_cut ? html + "…" : html;
}

}  // namespace

std::string html_text(std::string_view text, std::size_t most) {
  return shortened_html(text, most, data::escape);
}

std::string html_lines(std::string_view text, std::size_t most) {
  return shortened_html(text, most, data::escape_lines);
}

std::string with_commas(Index count) {
  std::string digits = std::to_string(count);
  for (Index place = std::ssize(digits) - 3; place > 0; place -= 3) digits.insert(place, 1, ',');
  return digits;
}

}  // namespace svrsqp::report
