#include "expression/condition.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>
#include <utility>

#include "data/archive.hpp"
#include "data/columns.hpp"
#include "data/level_order.hpp"
#include "expression/piece_columns.hpp"
#include "expression/row_comparison.hpp"

namespace svrsqp::expression {
namespace {

class ConditionReader {
 public:
  ConditionReader(Tokens& tokens, const Dataset& piece, std::vector<std::string>& warnings)
      : tokens_(tokens), schema_(piece.schema()), columns_(piece), warnings_(warnings) {}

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
    Members members(columns_.rows(), 1);
    Operand left = value(false);
    if (!is_comparison(tokens_.next().symbol)) tokens_.expected("a comparison, such as '==' or '>='");
    while (is_comparison(tokens_.next().symbol)) {
      const Token sign = tokens_.take();
      Operand right = value(left.is_text_column());
      std::string warning = keep_rows_where(tokens_.source(), left, sign, right, members);
      if (!warning.empty() && std::ranges::count(warnings_, warning) == 0)
        warnings_.push_back(std::move(warning));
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
    const Column* column = columns_.find(name);
    if (column == nullptr) {
      if (tokens_.sees(Symbol::name) && !std::isnan(data::truth_value(name)))
        return Operand::of_text(tokens_.take().name, at);
      if (may_be_level)
        tokens_.fail("unknown name " + excerpt(name) +
                     "; a level needs quotes: " + excerpt(enclose(name, '"')));
      if (name == "prediction")
        tokens_.fail("a group is fixed by the data, so it cannot depend on the prediction");
      tokens_.fail(columns_.explain_unknown(name, tokens_.source().text.substr(at)));
    }
    tokens_.take();
    if (tokens_.sees(Symbol::open_bracket)) {
      tokens_.fail("after 'where', a name is the data's column; write column == \"level\"");
    }
    return {.at = at, .column = column, .declared_levels = data::declared_levels(schema_, column->name)};
  }

  bool takes(std::string_view word) {
    if (!tokens_.sees_word(word)) return false;
    tokens_.take();
    return true;
  }

  Tokens& tokens_;
  const Schema& schema_;
  PieceColumns columns_;
  std::vector<std::string>& warnings_;
};

// This rank's part of a group, and what the ranks must agree on.
struct OwnGroup {
  Group group;
  std::size_t end = 0;  // Of the condition, which a rank without rows learns from the others
  bool has_rows = false;
  bool has_weight = false;
};

// Rows of weight 0 do not count.
void add_piece(const Dataset& piece, Members members, OwnGroup& own) {
  const auto has_members = [&] { return std::ranges::find(members, 1) != members.end(); };
  own.has_rows = own.has_rows || has_members();
  const Vector& weights = piece.weights();
  for (Index i = 0; i < weights.size(); ++i) {
    if (weights[i] == 0) members[i] = 0;
  }
  own.has_weight = own.has_weight || has_members();
  own.group.append(members);
}

// The condition is read anew for each piece.
OwnGroup read_members(const Tokens& start, bool has_condition, Scope& scope) {
  const data::Division& rows = scope.groups.rows();
  std::vector<std::string> warnings;
  OwnGroup own;
  rows.ranks.together([&] {
    rows.for_each_piece(
        has_condition ? data::Detail::columns : data::Detail::targets, [&](const Dataset& piece) {
          Tokens tokens = start;
          add_piece(
              piece,
              has_condition ? ConditionReader(tokens, piece, warnings).condition() : Members(piece.rows(), 1),
              own);
          own.end = tokens.taken_end();
        });
  });
  for (const std::string& bytes : rows.ranks.gather(data::pack(warnings))) {
    for (const std::string& warning : data::unpack<std::vector<std::string>>(bytes))
      scope.warn(start.source(), warning);
  }
  std::array facts{static_cast<double>(own.end), own.has_rows ? 1.0 : 0.0, own.has_weight ? 1.0 : 0.0};
  rows.ranks.keep_largest(facts);
  return {std::move(own.group), static_cast<std::size_t>(facts[0]), facts[1] > 0, facts[2] > 0};
}

}  // namespace

Index read_group(Tokens& tokens, Scope& scope) {
  const std::size_t open = tokens.open();
  tokens.take();
  const bool has_condition = tokens.sees_word("where");
  if (has_condition) tokens.take();
  const std::size_t begin = tokens.position();
  OwnGroup own = read_members(tokens, has_condition, scope);
  tokens.move_to(own.end);
  tokens.close(open, has_condition ? "'and', 'or'" : "'where'");
  if (own.has_weight) return scope.groups.add(std::move(own.group));
  tokens.source().fail(
      begin,
      fmt::format("the group {} is empty: {}", excerpt(tokens.source().text.substr(begin, own.end - begin)),
                  own.has_rows ? "each of its rows has the weight 0" : "no row meets the condition"));
}

}  // namespace svrsqp::expression
