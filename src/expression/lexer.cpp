#include "expression/lexer.hpp"

#include <fast_float/fast_float.h>

#include <algorithm>
#include <cmath>
#include <utility>

namespace svrsqp::expression {
namespace {

constexpr std::string_view spaces = " \t\r\n";

// A spelling comes before those that it starts with.
constexpr std::pair<std::string_view, Symbol> punctuation[] = {
    {"**", Symbol::power},    {"==", Symbol::equal},       {"!=", Symbol::unequal}, {"<=", Symbol::at_most},
    {">=", Symbol::at_least}, {"≤", Symbol::at_most},      {"≥", Symbol::at_least}, {"<", Symbol::less},
    {">", Symbol::greater},   {"=", Symbol::equal},        {"+", Symbol::plus},     {"-", Symbol::minus},
    {"*", Symbol::times},     {"/", Symbol::divide},       {"^", Symbol::power},    {"(", Symbol::open},
    {")", Symbol::close},     {"[", Symbol::open_bracket}, {",", Symbol::comma}};

bool is_digit(char c) { return c >= '0' && c <= '9'; }

bool starts_name(char c) {
  return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_' ||
         static_cast<unsigned char>(c) >= 0x80;
}

/// The length of the name that `text` starts with, which is 0 if there is none.
std::size_t name_length(std::string_view text) {
  std::size_t size = 0;
  for (; size < text.size(); ++size) {
    const std::string_view rest = text.substr(size);
    const bool fits = starts_name(rest[0]) || (size > 0 && (is_digit(rest[0]) || rest[0] == '.'));
    if (!fits || rest.starts_with("≤") || rest.starts_with("≥")) break;
  }
  return size;
}

Token read_number(const Source& source, std::size_t begin) {
  const std::string_view rest = source.text.substr(begin);
  double number = 0;
  const std::size_t size =
      fast_float::from_chars(rest.data(), rest.data() + rest.size(), number).ptr - rest.data();
  if (size == 0) source.fail(begin, "unexpected character '.'");
  if (!std::isfinite(number))
    source.fail(begin, "the number " + excerpt(rest.substr(0, size)) + " is too large");
  return {Symbol::number, {begin, begin + size}, number, {}};
}

/// Between backticks or quotes, two of them stand for one.
Token read_enclosed(const Source& source, std::size_t begin) {
  const char mark = source.text[begin];
  std::string name;
  for (std::size_t i = begin + 1; i < source.text.size(); ++i) {
    if (source.text[i] == mark) {
      ++i;
      if (!source.text.substr(i).starts_with(mark)) {
        return {mark == '`' ? Symbol::quoted_name : Symbol::string, {begin, i}, 0, std::move(name)};
      }
    }
    name += source.text[i];
  }
  source.fail(begin, mark == '`' ? "this backtick is never closed" : "this quote is never closed");
}

}  // namespace

Token read_token(const Source& source, std::size_t offset) {
  const std::size_t begin = source.text.find_first_not_of(spaces, offset);
  if (begin == std::string_view::npos) return {Symbol::end, {offset, offset}, 0, {}};

  const std::string_view rest = source.text.substr(begin);
  if (is_digit(rest[0]) || rest[0] == '.') return read_number(source, begin);
  if (rest[0] == '`' || rest[0] == '"' || rest[0] == '\'') return read_enclosed(source, begin);
  if (const std::size_t size = name_length(rest); size > 0) {
    return {Symbol::name, {begin, begin + size}, 0, std::string(rest.substr(0, size))};
  }
  if (rest.starts_with("=<") || rest.starts_with("=>")) {
    source.fail(begin, std::string("the '=' comes second: write '") + rest[1] + "='");
  }
  for (const auto& [spelling, symbol] : punctuation) {
    if (rest.starts_with(spelling)) return {symbol, {begin, begin + spelling.size()}, 0, {}};
  }
  source.fail(begin, "unexpected character " + excerpt(rest.substr(0, 1)) +
                         "; a column name that contains it needs backticks");
}

std::string_view trim_spaces(std::string_view text) {
  text.remove_prefix(std::min(text.find_first_not_of(spaces), text.size()));
  return text.substr(0, text.find_last_not_of(spaces) + 1);
}

std::string enclose(std::string_view text, char mark) {
  std::string spelling(1, mark);
  for (const char c : text) spelling.append(c == mark ? 2 : 1, c);
  return spelling + mark;
}

bool is_plain_name(std::string_view name) { return !name.empty() && name_length(name) == name.size(); }

}  // namespace svrsqp::expression
