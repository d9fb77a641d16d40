#include "expression/tokens.hpp"

#include <fmt/format.h>

#include <utility>

namespace svrsqp::expression {

Token Tokens::take() {
  taken_end_ = next_.span.end;
  return std::exchange(next_, read_token(source_, taken_end_));
}

void Tokens::move_to(std::size_t offset) {
  taken_end_ = offset;
  next_ = read_token(source_, offset);
}

std::size_t Tokens::open() {
  if (++depth_ > deepest_nesting)
    fail(fmt::format("parentheses are nested more than {} deep", deepest_nesting));
  return take().span.begin;
}

void Tokens::close(std::size_t opened_at, std::string_view alternative) {
  if (sees(Symbol::end)) source_.fail(opened_at, "this '(' is never closed");
  if (!sees(Symbol::close)) expected(fmt::format("{} or ')'", alternative));
  take();
  --depth_;
}

void Tokens::expected(std::string_view what) const {
  const std::string_view found = source_.text.substr(position(), next_.span.end - position());
  fail(fmt::format("expected {}, found {}", what, sees(Symbol::end) ? "the end" : excerpt(found)));
}

}  // namespace svrsqp::expression
