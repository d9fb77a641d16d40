#include "expression/parser.hpp"

#include <fmt/format.h>

#include <utility>

#include "expression/formula.hpp"
#include "expression/ordering.hpp"
#include "expression/pairing.hpp"

namespace svrsqp::expression {
namespace {

class Parser {
 public:
  Parser(const Source& source, Scope& scope, Tree& tree) : tokens_(source), scope_(scope), tree_(tree) {}

  std::vector<Comparison> constraint() {
    if (tokens_.sees(Symbol::end)) tokens_.source().fail(0, "the constraint is empty");
    const bool orders = (tokens_.sees_word("increasing") || tokens_.sees_word("decreasing")) &&
                        tokens_.after_next().symbol == Symbol::open;
    if (orders) {
      ordering();
    } else {
      chain();
    }
    return std::move(comparisons_);
  }

 private:
  void chain() {
    Formula left = read_formula(tokens_, scope_, tree_);
    while (const std::optional<Relation> relation = next_relation()) {
      const std::size_t at = tokens_.take().span.begin;
      Formula right = read_formula(tokens_, scope_, tree_);
      compare(left, *relation, text_of(left.span.end, right.span.begin), right, at);
      left.vectors.insert(left.vectors.end(), right.vectors.begin(), right.vectors.end());
      check_pairing(tokens_.source(), left.vectors, scope_);
      left = std::move(right);
    }
    if (tokens_.sees(Symbol::close)) tokens_.fail("this ')' closes nothing");
    if (!tokens_.sees(Symbol::end)) tokens_.expected("an operator");
    if (comparisons_.empty()) tokens_.expected("'=', '<=' or '>=' and a right side");
  }

  std::optional<Relation> next_relation() const {
    if (tokens_.sees(Symbol::equal)) return Relation::equal;
    if (tokens_.sees(Symbol::at_most)) return Relation::at_most;
    if (tokens_.sees(Symbol::at_least)) return Relation::at_least;
    if (tokens_.sees(Symbol::less) || tokens_.sees(Symbol::greater)) {
      tokens_.fail(fmt::format(
          "a strict inequality may have no best point; write '{}=', with a margin if you need one",
          tokens_.sees(Symbol::less) ? '<' : '>'));
    }
    if (tokens_.sees(Symbol::unequal)) tokens_.fail("'!=' cannot be a constraint; write '=', '<=' or '>='");
    return std::nullopt;
  }

  void ordering() {
    const Token word = tokens_.take();
    const Relation relation = word.name == "increasing" ? Relation::at_most : Relation::at_least;
    const std::size_t open = tokens_.open();
    std::optional<Formula> last;
    while (true) {
      order_after(last, read_formula(tokens_, scope_, tree_), relation);
      if (!tokens_.sees(Symbol::comma)) break;
      tokens_.take();
    }
    tokens_.close(open, "an operator, ','");
    if (!tokens_.sees(Symbol::end)) tokens_.expected(fmt::format("the end after {}(...)", word.name));
    if (comparisons_.empty()) {
      tokens_.source().fail(word.span.begin,
                            "there is nothing to order: it takes two values or more, not all constant");
    }
  }

  // Orders the item's values after `last`, which then becomes the last of them. Within a slice v of a vector,
  // that is one comparison of v without its last element with v without its first.
  void order_after(std::optional<Formula>& last, const Formula& item, Relation relation) {
    const auto follow_with = [&](Formula next) {
      if (last) order(*last, relation, next);
      last = std::move(next);
    };
    const Index elements = tree_[item.node].length;
    if (elements == 0) return follow_with(item);
    check_pairing(tokens_.source(), item.vectors, scope_);
    for (const auto [offset, length] : slices_in_order(tokens_.source(), item, elements, scope_)) {
      follow_with(cut(item, {offset, 1}));
      if (length == 1) continue;
      order(cut(item, {offset, length - 1}), relation, cut(item, {offset + 1, length - 1}));
      last = cut(item, {offset + length - 1, 1});
    }
  }

  void order(const Formula& left, Relation relation, const Formula& right) {
    const bool rises = relation == Relation::at_most;
    const Node& a = tree_[rises ? left.node : right.node];
    const Node& b = tree_[rises ? right.node : left.node];
    if (a.degree == 0 && b.degree == 0 && a.op.number <= b.op.number) return;
    compare(left, relation, rises ? " <= " : " >= ", right, right.span.begin);
  }

  Formula cut(const Formula& formula, Slice slice) {
    Tokens again = tokens_;
    again.move_to(formula.span.begin);
    return read_formula(again, scope_, tree_, slice);
  }

  void compare(const Formula& left, Relation relation, std::string_view sign, const Formula& right,
               std::size_t at) {
    RowText text;
    spell(left, text);
    text.append(sign);
    spell(right, text);
    comparisons_.push_back(
        {tree_.binary(Kind::subtract, left.node, right.node, at), relation, at, std::move(text)});
  }

  void spell(const Formula& formula, RowText& text) const {
    std::size_t copied = formula.span.begin;
    for (const auto& [span, first, category] : formula.vectors) {
      text.append(text_of(std::exchange(copied, span.end), span.begin));
      if (category != nullptr && first < category->first) {
        text.append(category->spell(category->feature.levels[0]));
      } else {
        text.append_element(first);
      }
    }
    text.append(text_of(copied, formula.span.end));
  }

  std::string_view text_of(std::size_t begin, std::size_t end) const {
    return tokens_.source().text.substr(begin, end - begin);
  }

  Tokens tokens_;
  Scope& scope_;
  Tree& tree_;
  std::vector<Comparison> comparisons_;
};

}  // namespace

std::vector<Comparison> parse(const Source& source, Scope& scope, Tree& tree) {
  if (source.text.size() > longest_text) {
    source.fail(longest_text, fmt::format("the constraint is longer than {} bytes", longest_text));
  }
  return Parser(source, scope, tree).constraint();
}

}  // namespace svrsqp::expression
