#include "expression/condition.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <functional>
#include <utility>

#include "expression/row_comparison.hpp"

namespace svrsqp::expression {
namespace {

class ConditionReader {
 public:
  ConditionReader(Tokens& tokens, Groups& groups) : tokens_(tokens), groups_(groups) {}

  Members condition() {
    Members members = all();
    while (takes("or")) std::ranges::transform(members, all(), members.begin(), std::bit_or());
    return members;
  }

 private:
  Members all() {
    Members members = test();
    while (takes("and")) std::ranges::transform(members, test(), members.begin(), std::bit_and());
    return members;
  }

  Members test() {
    std::uint8_t negated = 0;
    while (takes("not")) negated ^= 1U;
    Members members = tokens_.sees(Symbol::open) ? parenthesised() : comparisons();
    for (std::uint8_t& member : members) member ^= negated;
    return members;
  }

  Members parenthesised() {
    const std::size_t open = tokens_.open();
    Members members = condition();
    tokens_.close(open, "'and', 'or'");
    return members;
  }

  Members comparisons() {
    Members members(groups_.rows(), 1);
    Operand left = value(false);
    if (!is_comparison(tokens_.next().symbol)) tokens_.expected("a comparison, such as '==' or '>='");
    while (is_comparison(tokens_.next().symbol)) {
      const Token sign = tokens_.take();
      Operand right = value(left.is_text_column());
      keep_rows_where(tokens_.source(), left, sign, right, members);
      left = std::move(right);
    }
    return members;
  }

  Operand value(bool may_be_level) {
    const std::size_t at = tokens_.position();
    if (tokens_.sees(Symbol::string)) return Operand::of_text(tokens_.take().name, at);
    if (tokens_.sees(Symbol::name) || tokens_.sees(Symbol::quoted_name)) return column(may_be_level);
    const bool negative = tokens_.sees(Symbol::minus);
    if (negative || tokens_.sees(Symbol::plus)) tokens_.take();
    if (!tokens_.sees(Symbol::number)) tokens_.expected("a column, a number or text in quotes");
    return {.at = at, .number = (negative ? -1 : 1) * tokens_.take().number};
  }

  Operand column(bool may_be_level) {
    const std::size_t at = tokens_.position();
    const std::string& name = tokens_.next().name;
    const Column* column = groups_.find_column(name);
    if (column == nullptr) {
      if (may_be_level)
        tokens_.fail("unknown name " + excerpt(name) +
                     "; a level needs quotes: " + excerpt(enclose(name, '"')));
      if (name == "prediction")
        tokens_.fail("a group is fixed by the data, so it cannot depend on the prediction");
      tokens_.fail(groups_.explain_unknown_column(name, tokens_.source().text.substr(at)));
    }
    tokens_.take();
    if (tokens_.sees(Symbol::open_bracket)) {
      tokens_.fail("after 'where', a name is the data's column; write column == \"level\"");
    }
    return {.at = at, .column = column};
  }

  bool takes(std::string_view word) {
    if (!tokens_.sees_word(word)) return false;
    tokens_.take();
    return true;
  }

  Tokens& tokens_;
  Groups& groups_;
};

}  // namespace

Index read_group(Tokens& tokens, Groups& groups) {
  const std::size_t open = tokens.open();
  tokens.take();
  const bool has_condition = tokens.sees_word("where");
  if (has_condition) tokens.take();
  const std::size_t begin = tokens.position();
  Members members = has_condition ? ConditionReader(tokens, groups).condition() : Members(groups.rows(), 1);
  const std::size_t end = tokens.taken_end();
  tokens.close(open, has_condition ? "'and', 'or'" : "'where'");
  const bool has_rows = std::ranges::find(members, 1) != members.end();
  if (const std::optional<Index> number = groups.add(std::move(members))) return *number;
  tokens.source().fail(
      begin,
      fmt::format("the group {} is empty: {}", excerpt(tokens.source().text.substr(begin, end - begin)),
                  has_rows ? "each of its rows has the weight 0" : "no row meets the condition"));
}

}  // namespace svrsqp::expression
