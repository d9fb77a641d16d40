#pragma once

#include <cstddef>
#include <string>
#include <string_view>

#include "expression/source.hpp"

namespace svrsqp::expression {

enum class Symbol {
  number,
  name,
  quoted_name,
  string,
  plus,
  minus,
  times,
  divide,
  power,
  open,
  close,
  open_bracket,
  comma,
  equal,
  unequal,
  at_most,
  at_least,
  less,
  greater,
  end
};

/// The bytes [begin, end) of the text.
struct Span {
  std::size_t begin = 0;
  std::size_t end = 0;
};

struct Token {
  Symbol symbol = Symbol::end;
  Span span;
  double number = 0;
  std::string name;  ///< A name or a string, without its quotes
};

/// The first token at or after byte `offset`.
Token read_token(const Source& source, std::size_t offset);

std::string_view trim_spaces(std::string_view text);

/// `text` between two marks, as a token spells it: each such mark within it is doubled.
std::string enclose(std::string_view text, char mark);

/// True if `name` is read as one name without backticks.
bool is_plain_name(std::string_view name);

}  // namespace svrsqp::expression
