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
  plus,
  minus,
  times,
  divide,
  power,
  open,
  close,
  comma,
  equal,
  inequality,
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
  std::string name;  ///< Without its backticks
};

/// The first token at or after byte `offset`.
Token read_token(const Source& source, std::size_t offset);

/// True if `name` is read as one name without backticks.
bool is_plain_name(std::string_view name);

}  // namespace svrsqp::expression
