#include "expression/row_comparison.hpp"

#include <algorithm>
#include <cmath>
#include <compare>
#include <utility>

#include "data/columns.hpp"
#include "expression/names.hpp"

namespace svrsqp::expression {
namespace {

bool holds(Symbol sign, std::partial_ordering order) {
  switch (sign) {
    case Symbol::equal:
      return std::is_eq(order);
    case Symbol::at_most:
      return std::is_lteq(order);
    case Symbol::at_least:
      return std::is_gteq(order);
    case Symbol::less:
      return std::is_lt(order);
    case Symbol::greater:
      return std::is_gt(order);
    default:
      return std::is_neq(order);
  }
}

Symbol mirrored(Symbol sign) {
  if (sign == Symbol::at_most) return Symbol::at_least;
  if (sign == Symbol::at_least) return Symbol::at_most;
  if (sign == Symbol::less) return Symbol::greater;
  return sign == Symbol::greater ? Symbol::less : sign;
}

bool is_about_order(Symbol sign) { return sign != Symbol::equal && sign != Symbol::unequal; }

bool holds_for_text(Symbol sign, std::string_view left, std::string_view right) {
  if (is_about_order(sign) && (left == data::missing_level || right == data::missing_level)) return false;
  return holds(sign, left <=> right);
}

template <class Test>
void keep_if(Members& members, const Test& test) {
  for (std::size_t i = 0; i < members.size(); ++i) members[i] &= test(i) ? 1U : 0U;
}

void compare_columns(const Source& source, const Column& left, Symbol sign, const Operand& other,
                     Members& members) {
  const Column& right = *other.column;
  if (!left.numbers.empty() && !right.numbers.empty()) {
    return keep_if(members, [&](std::size_t i) { return holds(sign, left.numbers[i] <=> right.numbers[i]); });
  }
  if (left.codes.empty() || right.codes.empty()) {
    source.fail(other.at, "of " + excerpt(left.name) + " and " + excerpt(right.name) +
                              ", one holds numbers and one text");
  }
  keep_if(members, [&](std::size_t i) {
    return holds_for_text(sign, left.levels[left.codes[i]], right.levels[right.codes[i]]);
  });
}

void compare_with_constant(const Source& source, const Column& column, Symbol sign, const Operand& constant,
                           Members& members) {
  const bool is_level =
      constant.text && std::ranges::find(column.levels, *constant.text) != column.levels.end();
  const bool names_level = is_level && !is_about_order(sign);  // So "01" is not "1"
  if (constant.number && !column.numbers.empty() && !names_level) {
    return keep_if(members, [&, number = *constant.number](std::size_t i) {
      return holds(sign, column.numbers[i] <=> number);
    });
  }
  if (!constant.text) source.fail(constant.at, excerpt(column.name) + " holds text; put the value in quotes");
  const std::string& text = *constant.text;
  if (text == data::missing_level && column.codes.empty() && !is_about_order(sign)) {
    return keep_if(members,
                   [&](std::size_t i) { return std::isnan(column.numbers[i]) == (sign == Symbol::equal); });
  }
  if (column.codes.empty())
    source.fail(constant.at, excerpt(column.name) + " holds numbers, and " + excerpt(text) + " is not one");
  if (!is_level && !is_about_order(sign) && text != data::missing_level) {
    source.fail(constant.at, (sign == Symbol::equal ? "the group is empty: " : "") +
                                 explain_unknown_level(column.name, text, column.levels));
  }
  Members by_level(column.levels.size(), 1);
  keep_if(by_level, [&](std::size_t code) { return holds_for_text(sign, column.levels[code], text); });
  keep_if(members, [&](std::size_t i) { return by_level[column.codes[i]] != 0; });
}

}  // namespace

Operand Operand::of_text(std::string text, std::size_t at) {
  const double number = data::level_number(text);
  return {
      .at = at, .number = std::isnan(number) ? std::nullopt : std::optional(number), .text = std::move(text)};
}

bool is_comparison(Symbol symbol) {
  return symbol == Symbol::equal || symbol == Symbol::unequal || mirrored(symbol) != symbol;
}

void keep_rows_where(const Source& source, const Operand& left, const Token& sign, const Operand& right,
                     Members& members) {
  if (left.column != nullptr && right.column != nullptr) {
    compare_columns(source, *left.column, sign.symbol, right, members);
  } else if (left.column != nullptr) {
    compare_with_constant(source, *left.column, sign.symbol, right, members);
  } else if (right.column != nullptr) {
    compare_with_constant(source, *right.column, mirrored(sign.symbol), left, members);
  } else {
    source.fail(sign.span.begin,
                "neither side is a column; a column's name goes in backticks, not in quotes");
  }
}

}  // namespace svrsqp::expression
