#pragma once

#include <optional>
#include <span>
#include <string>

#include "expression/groups.hpp"
#include "expression/lexer.hpp"

namespace svrsqp::expression {

/// One side of a comparison in a condition: a column, or else a constant.
struct Operand {
  std::size_t at = 0;
  const Column* column = nullptr;
  std::span<const std::string> declared_levels{};  ///< The column's
  std::optional<double> number{};
  std::optional<std::string> text{};

  /// Text that spells a number is that number too.
  static Operand of_text(std::string text, std::size_t at);

  bool is_text_column() const { return column != nullptr && !column->codes.empty(); }
};

bool is_comparison(Symbol symbol);

/// Removes the rows where the comparison is false. A declared order comes first; then numbers, if both sides
/// have them; then dates, bands or text. A missing number is unequal to everything, and has no place in the
/// order. Nor has "NA", unless it is declared. Returns a warning if the order is a guess, or else nothing.
std::string keep_rows_where(const Source& source, const Operand& left, const Token& sign,
                            const Operand& right, Members& members);

}  // namespace svrsqp::expression
