#include "data/table/lookalikes.hpp"

#include <fmt/format.h>
#include <utf8proc.h>

#include <algorithm>
#include <cstdlib>
#include <memory>
#include <unordered_map>

#include "data/number.hpp"
#include "data/text.hpp"

namespace svrsqp::data {
namespace {

/// NFKC without the ignorable characters, and with ASCII in place of typeset spaces, dashes and quotes.
std::string normal_form(const std::string& text, bool folds_case) {
  if (std::ranges::all_of(text, [](unsigned char c) { return c < 0x80; }))
    return folds_case ? lower_case(text) : text;
  const int options = UTF8PROC_COMPOSE | UTF8PROC_COMPAT | UTF8PROC_IGNORE | UTF8PROC_LUMP |
                      (folds_case ? UTF8PROC_CASEFOLD : 0);
  utf8proc_uint8_t* bytes = nullptr;
  const utf8proc_ssize_t size =
      utf8proc_map(reinterpret_cast<const utf8proc_uint8_t*>(text.data()), std::ssize(text), &bytes,
                   static_cast<utf8proc_option_t>(options));
  const std::unique_ptr<utf8proc_uint8_t, void (*)(void*)> owner(bytes, std::free);
  return size < 0 ? text : std::string(reinterpret_cast<const char*>(bytes), size);
}

/// One space stays between digits, since "1 23" is not "12 3".
std::string without_spaces(std::string_view text) {
  std::string result;
  bool follows_space = false;
  for (const char c : text) {
    const bool is_space = static_cast<unsigned char>(c) <= ' ';
    if (follows_space && is_digit(c) && !result.empty() && is_digit(result.back())) result += ' ';
    if (!is_space) result += c;
    follows_space = is_space;
  }
  return result;
}

std::string lookalike_key(const std::string& level) {
  std::string key = without_spaces(normal_form(level, true));
  if (key.ends_with('.')) key.pop_back();
  // Codes of one letter often differ in case on purpose.
  return key.size() < 2 ? without_spaces(normal_form(level, false)) : key;
}

}  // namespace

std::string lookalike_warning(const std::string& column, std::span<const std::string> levels) {
  std::unordered_map<std::string, const std::string*> by_key;
  for (const std::string& level : levels) {
    const auto [found, is_new] = by_key.emplace(lookalike_key(level), &level);
    if (is_new) continue;
    const std::string& other = *found->second;
    const bool look_the_same = normal_form(other, false) == normal_form(level, false);
    return fmt::format("column {}: {} and {} count as different values{}", excerpt(column), excerpt(other),
                       excerpt(level), look_the_same ? ", as their Unicode characters differ" : "");
  }
  return {};
}

}  // namespace svrsqp::data
