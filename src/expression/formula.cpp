#include "expression/formula.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "data/columns.hpp"
#include "expression/condition.hpp"
#include "expression/levels.hpp"
#include "expression/names.hpp"
#include "expression/pairing.hpp"

namespace svrsqp::expression {
namespace {

/// For a column of True and False, the formula for what the coefficient of a bool column is. Otherwise empty.
std::string effect_of_true(const Category& category) {
  const std::vector<std::string>& levels = category.feature.levels;
  const auto yes = std::ranges::find(levels, 1.0, data::truth_value);
  const auto no = std::ranges::find(levels, 0.0, data::truth_value);
  if (yes == levels.end() || no == levels.end() || !data::are_truth_values(levels)) return {};
  return fmt::format("({} - {})", category.spell(*yes), category.spell(*no));
}

/// Recurses only into parentheses, whose depth is limited; every other repetition is a loop.
class FormulaReader {
 public:
  FormulaReader(Tokens& tokens, Scope& scope, Tree& tree, std::optional<Slice> slice)
      : tokens_(tokens), scope_(scope), variables_(*scope.variables), tree_(tree), slice_(slice) {}

  Formula read() {
    const std::size_t begin = tokens_.position();
    const int node = formula();
    return {node, {begin, tokens_.taken_end()}, std::move(vectors_)};
  }

 private:
  int formula() {
    int result = term();
    while (sees(Symbol::plus) || sees(Symbol::minus)) {
      const Kind kind = sees(Symbol::plus) ? Kind::add : Kind::subtract;
      const std::size_t at = tokens_.take().span.begin;
      result = tree_.binary(kind, result, term(), at);
    }
    return result;
  }

  int term() {
    int result = factor();
    while (sees(Symbol::times) || sees(Symbol::divide)) {
      const Kind kind = sees(Symbol::times) ? Kind::multiply : Kind::divide;
      const std::size_t at = tokens_.take().span.begin;
      result = tree_.binary(kind, result, factor(), at);
    }
    return result;
  }

  // Reads the whole tower -a ^ -b ^ c, then builds it from the top: -(a ^ -(b ^ c)).
  int factor() {
    struct Storey {
      bool negative;
      int base;
      std::size_t at;
    };
    std::vector<Storey> tower;
    while (true) {
      bool negative = false;
      while (sees(Symbol::plus) || sees(Symbol::minus)) negative ^= tokens_.take().symbol == Symbol::minus;
      const int base = primary();
      tower.push_back({negative, base, tokens_.position()});
      if (!sees(Symbol::power)) break;
      tokens_.take();
    }
    int result = -1;
    for (; !tower.empty(); tower.pop_back()) {
      const auto [negative, base, at] = tower.back();
      result = result < 0 ? base : tree_.binary(Kind::power, base, result, at);
      if (negative) result = tree_.negate(result, at);
    }
    return result;
  }

  int primary() {
    if (sees(Symbol::open)) return parenthesised();
    if (!sees(Symbol::number) && !sees(Symbol::name) && !sees(Symbol::quoted_name)) {
      tokens_.expected("a number, a name or '('");
    }
    const Token token = tokens_.take();
    if (token.symbol == Symbol::number) return tree_.constant(token.number, token.span.begin);
    if (sees(Symbol::open_bracket)) return levels(token);
    if (token.symbol == Symbol::quoted_name) return column(token);
    if (sees(Symbol::open)) return call(token);
    if (token.name == "coef") return vector({token.span}, variables_.coefficients());
    if (token.name == "intercept") return intercept(token);
    return column(token);
  }

  int parenthesised() {
    const std::size_t open = tokens_.open();
    const int result = formula();
    if (sees(Symbol::comma)) tokens_.fail("expected ')', found ','; a function takes one argument");
    tokens_.close(open, "an operator");
    return result;
  }

  int call(const Token& token) {
    if (token.name == "sum") return tree_.sum(whole_vector(), token.span.begin);
    if (token.name == "mean") return mean(token);
    if (const Function* function = find_function(token.name)) {
      return tree_.call(*function, parenthesised(), token.span.begin);
    }
    if (token.name == "increasing" || token.name == "decreasing") {
      blame(token, fmt::format("{}(...) is a whole constraint; it cannot be part of one", token.name));
    }
    if (variables_.find_category(token.name) != nullptr) tokens_.fail("a level goes in square brackets");
    if (variables_.find(token.name)) {
      tokens_.fail(excerpt(token.name) + " is a column, not a function; is a '*' missing?");
    }
    blame(token, explain_unknown_function(token.name));
  }

  // The argument of a function that takes all its elements at once.
  int whole_vector() {
    const std::size_t outside = vectors_.size();
    const std::optional<Slice> slice = std::exchange(slice_, std::nullopt);
    const int operand = parenthesised();
    slice_ = slice;
    check_pairing(tokens_.source(), std::span(vectors_).subspan(outside), scope_);
    vectors_.resize(outside);
    return operand;
  }

  int mean(const Token& token) {
    const Token argument = tokens_.after_next();
    if (argument.symbol == Symbol::name && argument.name == "prediction") {
      return tree_.variable(variables_.dimension() + read_group(tokens_, scope_));
    }
    const std::size_t at = token.span.begin;
    const int operand = whole_vector();
    // A dropped level is a constant, but was written as a coefficient too.
    if (tree_[operand].length == 0 && (tree_[operand].degree > 0 || argument.symbol != Symbol::number)) {
      scope_.warn(
          tokens_.source(),
          fmt::format("{} is the mean of a single value: a column's name stands for its coefficient, not "
                      "for its data. For the data's mean, write the number",
                      excerpt(tokens_.source().text.substr(at, tokens_.taken_end() - at))));
    }
    const auto length = static_cast<double>(std::max<Index>(tree_[operand].length, 1));
    return tree_.binary(Kind::divide, tree_.sum(operand, at), tree_.constant(length, at), at);
  }

  int levels(const Token& token) {
    const auto [category, coefficient] = read_subscript(tokens_, token, variables_);
    if (coefficient) return tree_.variable(*coefficient);
    if (category == nullptr) return tree_.constant(0, token.span.begin);
    if (category->count == 0)
      blame(token, excerpt(token.name) + " has no coefficients: its one level is dropped");
    return vector({{token.span.begin, tokens_.taken_end()}, category->first, category}, category->count);
  }

  int vector(Mention mention, Index length) {
    const Slice slice = slice_.value_or(Slice{0, length});
    mention.first += slice.offset;
    vectors_.push_back(mention);
    return slice.offset == Slice::dropped_level ? tree_.constant(0, mention.span.begin, 1)
                                                : tree_.elements(mention.first, slice.length);
  }

  int intercept(const Token& token) {
    if (variables_.has_intercept()) return tree_.variable(variables_.coefficients());
    blame(token, variables_.find("intercept")
                     ? "the model has no intercept; for the column, write `intercept`"
                     : "the model has no intercept");
  }

  int column(const Token& token) {
    if (const auto index = variables_.find(token.name)) return tree_.variable(*index);
    if (const Category* category = variables_.find_category(token.name)) {
      if (const std::string effect = effect_of_true(*category); !effect.empty()) {
        blame(token, fmt::format("{} has a coefficient for each level here; for the effect of True, write {}",
                                 excerpt(token.name), excerpt(effect)));
      }
      blame(token, fmt::format("{} is categorical; write {} for one level, or {} for all",
                               excerpt(token.name), excerpt(category->spell(category->feature.levels.back())),
                               excerpt(spell_column(token.name) + "[*]")));
    }
    if (token.symbol == Symbol::name &&
        (token.name == "sum" || token.name == "mean" || find_function(token.name) != nullptr)) {
      blame(token, fmt::format("'{0}' is a function; write {0}(...)", token.name));
    }
    if (token.name == "prediction")
      blame(token, "'prediction' stands only in mean(prediction) and mean(prediction where ...)");
    blame(token, explain_unknown_name(token.name, tokens_.source().text.substr(token.span.begin),
                                      variables_.columns(), {"coef", "intercept", "prediction"}));
  }

  bool sees(Symbol symbol) const { return tokens_.sees(symbol); }

  [[noreturn]] void blame(const Token& token, std::string_view cause) const {
    tokens_.source().fail(token.span.begin, cause);
  }

  Tokens& tokens_;
  Scope& scope_;
  const Variables& variables_;
  Tree& tree_;
  std::optional<Slice> slice_;
  std::vector<Mention> vectors_;
};

}  // namespace

Formula read_formula(Tokens& tokens, Scope& scope, Tree& tree, std::optional<Slice> slice) {
  return FormulaReader(tokens, scope, tree, slice).read();
}

}  // namespace svrsqp::expression
