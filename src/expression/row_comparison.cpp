#include "expression/row_comparison.hpp"

#include <algorithm>
#include <cmath>
#include <compare>
#include <utility>

#include "data/columns.hpp"
#include "expression/level_keys.hpp"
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

bool holds_for_text(Symbol sign, std::string_view left, std::string_view right) {
  if (is_about_order(sign) && (left == data::missing_level || right == data::missing_level)) return false;
  return holds(sign, left <=> right);
}

/// Compares a level of the left side with one of the right.
class LevelComparison {
 public:
  LevelComparison(const Source& source, const Operand& left, Symbol sign, const Operand& right)
      : left_(side_of(left)),
        right_(side_of(right)),
        sign_(sign),
        keys_(level_keys(source, right.at, left_, sign, right_)) {}

  bool operator()(std::size_t left, std::size_t right) const {
    if (!keys_) return holds_for_text(sign_, left_.levels[left], right_.levels[right]);
    const std::optional<LevelKeys::Key>& a = keys_->left[left];
    const std::optional<LevelKeys::Key>& b = keys_->right[right];
    if (a && b) return holds(sign_, *a <=> *b);
    return !is_about_order(sign_) && holds(sign_, left_.levels[left] <=> right_.levels[right]);
  }

 private:
  static TextSide side_of(const Operand& operand) {
    if (operand.text) return {.levels = {&*operand.text, 1}};
    return {operand.column->name, operand.column->levels, operand.declared_levels};
  }

  TextSide left_;
  TextSide right_;
  Symbol sign_;
  std::optional<LevelKeys> keys_;
};

template <class Test>
void keep_if(Members& members, const Test& test) {
  for (std::size_t i = 0; i < members.size(); ++i) members[i] &= test(i) ? 1U : 0U;
}

void compare_columns(const Source& source, const Operand& one, Symbol sign, const Operand& other,
                     Members& members) {
  const Column& left = *one.column;
  const Column& right = *other.column;
  const bool is_declared = is_about_order(sign) && !one.declared_levels.empty() &&
                           std::ranges::equal(one.declared_levels, other.declared_levels);
  if (!left.numbers.empty() && !right.numbers.empty() && !is_declared) {
    return keep_if(members, [&](std::size_t i) { return holds(sign, left.numbers[i] <=> right.numbers[i]); });
  }
  if (left.codes.empty() || right.codes.empty()) {
    source.fail(other.at, "of " + excerpt(left.name) + " and " + excerpt(right.name) +
                              ", one holds numbers and one text");
  }
  const LevelComparison comparison(source, one, sign, other);
  keep_if(members, [&](std::size_t i) { return comparison(left.codes[i], right.codes[i]); });
}

void compare_with_constant(const Source& source, const Operand& operand, Symbol sign, const Operand& constant,
                           Members& members) {
  const Column& column = *operand.column;
  const bool is_level = constant.text && std::ranges::count(column.levels, *constant.text) > 0;
  const bool is_declared = constant.text && std::ranges::count(operand.declared_levels, *constant.text) > 0;
  const bool names_level = is_about_order(sign) ? is_declared : is_level;  // So "01" is not "1"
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
  const LevelComparison comparison(source, operand, sign, constant);
  Members by_level(column.levels.size(), 1);
  keep_if(by_level, [&](std::size_t code) { return comparison(code, 0); });
  const bool matches_level = std::ranges::count(by_level, sign == Symbol::equal ? 1 : 0) > 0;
  if (!matches_level && !is_about_order(sign) && text != data::missing_level) {
    source.fail(constant.at, (sign == Symbol::equal ? "the group is empty: " : "") +
                                 explain_unknown_level(column.name, text, column.levels));
  }
  keep_if(members, [&](std::size_t i) { return by_level[column.codes[i]] != 0; });
}

}  // namespace

Operand Operand::of_text(std::string text, std::size_t at) {
  const double number = data::number_or_truth(text);
  return {
      .at = at, .number = std::isnan(number) ? std::nullopt : std::optional(number), .text = std::move(text)};
}

bool is_comparison(Symbol symbol) {
  return symbol == Symbol::equal || symbol == Symbol::unequal || mirrored(symbol) != symbol;
}

void keep_rows_where(const Source& source, const Operand& left, const Token& sign, const Operand& right,
                     Members& members) {
  if (left.column != nullptr && right.column != nullptr) {
    compare_columns(source, left, sign.symbol, right, members);
  } else if (left.column != nullptr) {
    compare_with_constant(source, left, sign.symbol, right, members);
  } else if (right.column != nullptr) {
    compare_with_constant(source, right, mirrored(sign.symbol), left, members);
  } else {
    source.fail(sign.span.begin,
                "neither side is a column; a column's name goes in backticks, not in quotes");
  }
}

}  // namespace svrsqp::expression
