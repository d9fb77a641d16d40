#pragma once

#include <string>
#include <string_view>

#include "expression/lexer.hpp"

namespace svrsqp::expression {

inline constexpr int deepest_nesting = 200;  ///< Of parentheses, those of functions included

/// A place in a constraint's text, with one token of lookahead.
class Tokens {
 public:
  explicit Tokens(const Source& source) : source_(source), next_(read_token(source, 0)) {}

  const Source& source() const { return source_; }
  const Token& next() const { return next_; }
  Token after_next() const { return read_token(source_, next_.span.end); }
  bool sees(Symbol symbol) const { return next_.symbol == symbol; }
  bool sees_word(std::string_view word) const { return sees(Symbol::name) && next_.name == word; }

  /// Where the next token starts, and where the last one taken ended.
  std::size_t position() const { return next_.span.begin; }
  std::size_t taken_end() const { return taken_end_; }

  Token take();

  /// Goes on from byte `offset`, as if all before it had just been taken.
  void move_to(std::size_t offset);

  /// Takes a '(' and returns its position, which `close` needs for its message.
  std::size_t open();

  /// Takes a ')'. `alternative` is what else could have come here.
  void close(std::size_t opened_at, std::string_view alternative);

  /// Both blame the next token.
  [[noreturn]] void fail(std::string_view cause) const { source_.fail(position(), cause); }
  [[noreturn]] void expected(std::string_view what) const;

 private:
  Source source_;
  Token next_;
  std::size_t taken_end_ = 0;
  int depth_ = 0;
};

}  // namespace svrsqp::expression
