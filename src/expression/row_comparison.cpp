#include "expression/row_comparison.hpp"

#include <fmt/format.h>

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

/// Whether the column's levels have an order other than that of its numbers: one that is declared, or one in
/// which words such as 4+ take part.
bool has_own_order(const Operand& operand) {
  if (operand.column == nullptr) return false;
  const std::span<const std::string> declared = operand.declared_levels;
  const auto is_word = [](const std::string& level) {
    return level != data::missing_level && std::isnan(data::number_or_truth(level));
  };
  const auto is_not_rising = [](double a, double b) { return !std::is_lt(a <=> b); };
  return std::ranges::any_of(operand.column->levels, is_word) ||
         std::ranges::adjacent_find(declared, is_not_rising, data::number_or_truth) != declared.end();
}

/// A number as a level: the declared one of that value, if there is one.
Operand as_level(Operand constant, double number, std::span<const std::string> declared) {
  if (!constant.text) constant.text = fmt::format("{}", number);
  if (std::ranges::count(declared, *constant.text) > 0) return constant;
  const auto found = std::ranges::find(declared, number, data::number_or_truth);
  if (found != declared.end()) constant.text = *found;
  return constant;
}

/// Compares a level of the left side with one of the right.
class LevelComparison {
 public:
  LevelComparison(const Source& source, const Operand& left, Symbol sign, const Operand& right)
      : left_(side_of(left)),
        right_(side_of(right)),
        sign_(sign),
        keys_(level_keys(source, right.at, left_, sign, right_)) {}

  std::string warning() const { return keys_ ? keys_->warning : std::string(); }

  bool operator()(std::size_t left, std::size_t right) const {
    if (!keys_) return holds(sign_, left_.levels[left] <=> right_.levels[right]);
    const std::optional<LevelKeys::Key>& a = keys_->left[left];
    const std::optional<LevelKeys::Key>& b = keys_->right[right];
    if (a && b) return holds(sign_, *a <=> *b);
    return !is_about_order(sign_) && holds(sign_, left_.levels[left] <=> right_.levels[right]);
  }

 private:
  static TextSide side_of(const Operand& operand) {
    if (operand.text) return {.levels = {&*operand.text, 1}, .has_numbers = operand.number.has_value()};
    return {operand.column->name, operand.column->levels, operand.declared_levels,
            !operand.column->numbers.empty()};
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

// Each of these returns a warning, or else nothing.

std::string compare_columns(const Source& source, const Operand& one, Symbol sign, const Operand& other,
                            Members& members) {
  const Column& left = *one.column;
  const Column& right = *other.column;
  const bool are_text = !left.codes.empty() && !right.codes.empty();
  const bool is_declared = !one.declared_levels.empty() || !other.declared_levels.empty();
  const bool by_level =
      is_about_order(sign) && (are_text || is_declared) && (has_own_order(one) || has_own_order(other));
  if (!left.numbers.empty() && !right.numbers.empty() && !by_level) {
    keep_if(members, [&](std::size_t i) { return holds(sign, left.numbers[i] <=> right.numbers[i]); });
    return {};
  }
  if (!are_text) {
    source.fail(other.at, "of " + excerpt(left.name) + " and " + excerpt(right.name) +
                              ", one holds numbers and one text");
  }
  const LevelComparison comparison(source, one, sign, other);
  keep_if(members, [&](std::size_t i) { return comparison(left.codes[i], right.codes[i]); });
  return comparison.warning();
}

std::string compare_with_text(const Source& source, const Operand& operand, Symbol sign,
                              const Operand& constant, Members& members) {
  const Column& column = *operand.column;
  if (!constant.text) source.fail(constant.at, excerpt(column.name) + " holds text; put the value in quotes");
  const std::string& text = *constant.text;
  if (text == data::missing_level && column.codes.empty() && !is_about_order(sign)) {
    keep_if(members, [&](std::size_t i) { return std::isnan(column.numbers[i]) == (sign == Symbol::equal); });
    return {};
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
  return comparison.warning();
}

std::string compare_with_constant(const Source& source, const Operand& operand, Symbol sign,
                                  const Operand& constant, Members& members) {
  const Column& column = *operand.column;
  if (!constant.number) return compare_with_text(source, operand, sign, constant, members);
  const double number = *constant.number;
  const bool takes_numbers = !column.numbers.empty() || !operand.declared_levels.empty();
  if (is_about_order(sign) && takes_numbers && has_own_order(operand))
    return compare_with_text(source, operand, sign, as_level(constant, number, operand.declared_levels),
                             members);
  const bool names_level =  // So "01" is not "1"
      !is_about_order(sign) && constant.text && std::ranges::count(column.levels, *constant.text) > 0;
  if (column.numbers.empty() || names_level)
    return compare_with_text(source, operand, sign, constant, members);
  keep_if(members, [&](std::size_t i) { return holds(sign, column.numbers[i] <=> number); });
  return {};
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

std::string keep_rows_where(const Source& source, const Operand& left, const Token& sign,
                            const Operand& right, Members& members) {
  if (left.column != nullptr && right.column != nullptr)
    return compare_columns(source, left, sign.symbol, right, members);
  if (left.column != nullptr) return compare_with_constant(source, left, sign.symbol, right, members);
  if (right.column != nullptr)
    return compare_with_constant(source, right, mirrored(sign.symbol), left, members);
  source.fail(sign.span.begin, "neither side is a column; a column's name goes in backticks, not in quotes");
}

}  // namespace svrsqp::expression
