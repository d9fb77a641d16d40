#include "expression/parser.hpp"

#include <fmt/format.h>

#include <utility>

#include "expression/names.hpp"

namespace svrsqp::expression {
namespace {

/// Recurses only into parentheses, whose depth is limited; every other repetition is a loop.
class Parser {
 public:
  Parser(const Source& source, const ColumnNames& names, bool has_intercept, Tree& tree)
      : source_(source),
        names_(names),
        has_intercept_(has_intercept),
        tree_(tree),
        next_(read_token(source, 0)) {}

  std::vector<Comparison> constraint() {
    if (sees(Symbol::end)) source_.fail(0, "the constraint is empty");
    std::vector<Comparison> comparisons;
    std::size_t left_begin = next_.span.begin;
    int left = side();
    while (sees(Symbol::equal)) {
      const std::size_t sign = take().span.begin;
      const std::size_t right_begin = next_.span.begin;
      const int right = side();
      comparisons.push_back(
          {tree_.binary(Kind::subtract, left, right, sign), {left_begin, taken_end_}, sign, vectors_});
      std::erase_if(vectors_, [&](Span vector) { return vector.begin < right_begin; });
      left = right;
      left_begin = right_begin;
    }
    if (sees(Symbol::inequality)) fail("only equalities ('=') are supported, not " + next_text());
    if (sees(Symbol::close)) fail("this ')' closes nothing");
    if (!sees(Symbol::end)) expected("an operator");
    if (comparisons.empty()) expected("'=' and a right side");
    return comparisons;
  }

 private:
  int side() {
    int result = term();
    while (sees(Symbol::plus) || sees(Symbol::minus)) {
      const Kind kind = sees(Symbol::plus) ? Kind::add : Kind::subtract;
      const std::size_t at = take().span.begin;
      result = tree_.binary(kind, result, term(), at);
    }
    return result;
  }

  int term() {
    int result = factor();
    while (sees(Symbol::times) || sees(Symbol::divide)) {
      const Kind kind = sees(Symbol::times) ? Kind::multiply : Kind::divide;
      const std::size_t at = take().span.begin;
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
      while (sees(Symbol::plus) || sees(Symbol::minus)) negative ^= take().symbol == Symbol::minus;
      const int base = primary();
      tower.push_back({negative, base, next_.span.begin});
      if (!sees(Symbol::power)) break;
      take();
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
      expected("a number, a name or '('");
    }
    const Token token = take();
    if (token.symbol == Symbol::number) return tree_.constant(token.number, token.span.begin);
    if (token.symbol == Symbol::quoted_name) return column(token);
    if (sees(Symbol::open)) return call(token);
    if (token.name == "coef") return coefficients(token);
    if (token.name == "intercept") return intercept(token);
    return column(token);
  }

  int parenthesised() {
    if (++depth_ > deepest_nesting)
      fail(fmt::format("parentheses are nested more than {} deep", deepest_nesting));
    const std::size_t open = take().span.begin;
    const int result = side();
    if (sees(Symbol::end)) source_.fail(open, "this '(' is never closed");
    if (sees(Symbol::comma)) fail("expected ')', found ','; a function takes one argument");
    if (!sees(Symbol::close)) expected("an operator or ')'");
    take();
    --depth_;
    return result;
  }

  int call(const Token& token) {
    const std::size_t at = token.span.begin;
    if (token.name == "sum") {
      const std::size_t outside = vectors_.size();
      const int operand = parenthesised();
      vectors_.resize(outside);
      return tree_.sum(operand, at);
    }
    if (const Function* function = find_function(token.name))
      return tree_.call(*function, parenthesised(), at);
    if (names_.find(token.name))
      fail(excerpt(token.name) + " is a column, not a function; is a '*' missing?");
    source_.fail(at, explain_unknown_function(token.name));
  }

  int coefficients(const Token& token) {
    if (names_.size() == 0) source_.fail(token.span.begin, "'coef' is empty: the data has no columns");
    vectors_.push_back(token.span);
    return tree_.elements(0, names_.size());
  }

  int intercept(const Token& token) {
    if (has_intercept_) return tree_.variable(names_.size());
    source_.fail(token.span.begin, names_.find("intercept")
                                       ? "the model has no intercept; for the column, write `intercept`"
                                       : "the model has no intercept");
  }

  int column(const Token& token) {
    if (const auto index = names_.find(token.name)) return tree_.variable(*index);
    const std::size_t at = token.span.begin;
    if (token.symbol == Symbol::name && (token.name == "sum" || find_function(token.name) != nullptr)) {
      source_.fail(at, fmt::format("'{0}' is a function; write {0}(...)", token.name));
    }
    source_.fail(at, explain_unknown_name(token.name, source_.text.substr(at), names_));
  }

  bool sees(Symbol symbol) const { return next_.symbol == symbol; }

  Token take() {
    taken_end_ = next_.span.end;
    return std::exchange(next_, read_token(source_, taken_end_));
  }

  std::string next_text() const {
    if (sees(Symbol::end)) return "the end";
    return excerpt(source_.text.substr(next_.span.begin, next_.span.end - next_.span.begin));
  }

  [[noreturn]] void fail(std::string_view cause) const { source_.fail(next_.span.begin, cause); }
  [[noreturn]] void expected(std::string_view what) const {
    fail(fmt::format("expected {}, found {}", what, next_text()));
  }

  Source source_;
  const ColumnNames& names_;
  bool has_intercept_;
  Tree& tree_;
  Token next_;
  std::size_t taken_end_ = 0;
  int depth_ = 0;
  std::vector<Span> vectors_;
};

}  // namespace

std::vector<Comparison> parse(const Source& source, const ColumnNames& names, bool has_intercept,
                              Tree& tree) {
  if (source.text.size() > longest_text) {
    source.fail(longest_text, fmt::format("the constraint is longer than {} bytes", longest_text));
  }
  return Parser(source, names, has_intercept, tree).constraint();
}

}  // namespace svrsqp::expression
