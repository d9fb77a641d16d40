#pragma once

#include <cstddef>
#include <svrsqp/column_names.hpp>
#include <vector>

#include "expression/lexer.hpp"
#include "expression/tree.hpp"

namespace svrsqp::expression {

inline constexpr std::size_t longest_text = 1'000'000;  ///< In bytes
inline constexpr int deepest_nesting = 200;             ///< Of parentheses, those of functions included

/// Two neighbouring sides of a chain.
struct Comparison {
  int difference = 0;         ///< The node of the left side minus the right
  Span span;                  ///< Both sides and the sign between them
  std::size_t sign = 0;       ///< Where that sign is
  std::vector<Span> vectors;  ///< Each `coef` that is outside sum()
};

/// Reads a constraint into `tree`.
///
///     constraint = side "=" side {"=" side}
///     side       = term {("+" | "-") term}
///     term       = factor {("*" | "/") factor}
///     factor     = {"+" | "-"} primary ["^" factor]
///     primary    = number | name | name "(" side ")" | "(" side ")"
std::vector<Comparison> parse(const Source& source, const ColumnNames& names, bool has_intercept, Tree& tree);

}  // namespace svrsqp::expression
