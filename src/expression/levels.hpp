#pragma once

#include <optional>

#include "expression/tokens.hpp"
#include "expression/variables.hpp"

namespace svrsqp::expression {

/// What `column[…]` stands for. With neither field set, it is a dropped level.
struct Subscript {
  const Category* all_levels = nullptr;
  std::optional<Index> coefficient{};
};

/// Reads the brackets after `column`. The next token is their '['.
Subscript read_subscript(Tokens& tokens, const Token& column, const Variables& variables);

}  // namespace svrsqp::expression
