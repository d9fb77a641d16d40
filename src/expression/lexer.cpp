#include "expression/lexer.hpp"

#include <fast_float/fast_float.h>

#include <algorithm>
#include <cmath>
#include <utility>

namespace svrsqp::expression {
namespace {

// A spelling comes before those that it starts with.
constexpr std::pair<std::string_view, Symbol> punctuation[] = {
    {"**", Symbol::power},      {"==", Symbol::equal},     {"<=", Symbol::inequality},
    {">=", Symbol::inequality}, {"<", Symbol::inequality}, {">", Symbol::inequality},
    {"=", Symbol::equal},       {"+", Symbol::plus},       {"-", Symbol::minus},
    {"*", Symbol::times},       {"/", Symbol::divide},     {"^", Symbol::power},
    {"(", Symbol::open},        {")", Symbol::close},      {",", Symbol::comma}};

bool is_digit(char c) { return c >= '0' && c <= '9'; }

bool starts_name(char c) {
  return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_' ||
         static_cast<unsigned char>(c) >= 0x80;
}

bool continues_name(char c) { return starts_name(c) || is_digit(c) || c == '.'; }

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

/// Between backticks, two backticks stand for one.
Token read_quoted_name(const Source& source, std::size_t begin) {
  std::string name;
  for (std::size_t i = begin + 1; i < source.text.size(); ++i) {
    if (source.text.substr(i).starts_with("``")) {
      ++i;
    } else if (source.text[i] == '`') {
      return {Symbol::quoted_name, {begin, i + 1}, 0, std::move(name)};
    }
    name += source.text[i];
  }
  source.fail(begin, "this backtick is never closed");
}

}  // namespace

Token read_token(const Source& source, std::size_t offset) {
  const std::size_t begin = source.text.find_first_not_of(" \t\r\n", offset);
  if (begin == std::string_view::npos) return {Symbol::end, {offset, offset}, 0, {}};

  const std::string_view rest = source.text.substr(begin);
  if (is_digit(rest[0]) || rest[0] == '.') return read_number(source, begin);
  if (rest[0] == '`') return read_quoted_name(source, begin);
  if (starts_name(rest[0])) {
    std::string name(rest.begin(), std::ranges::find_if_not(rest, continues_name));
    return {Symbol::name, {begin, begin + name.size()}, 0, std::move(name)};
  }
  for (const auto& [spelling, symbol] : punctuation) {
    if (rest.starts_with(spelling)) return {symbol, {begin, begin + spelling.size()}, 0, {}};
  }
  source.fail(begin, "unexpected character " + excerpt(rest.substr(0, 1)) +
                         "; a column name that contains it needs backticks");
}

bool is_plain_name(std::string_view name) {
  return !name.empty() && starts_name(name[0]) && std::ranges::all_of(name, continues_name);
}

}  // namespace svrsqp::expression
