#include "expression/tree.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace svrsqp::expression {
namespace {

double fold(Kind kind, double a, double b) {
  if (kind == Kind::add) return a + b;
  if (kind == Kind::subtract) return a - b;
  if (kind == Kind::multiply) return a * b;
  return kind == Kind::divide ? a / b : std::pow(a, b);
}

}  // namespace

int Tree::append(const Operation& op, Index length, int degree) {
  nodes_.push_back({op, length, std::min(degree, beyond_quadratic)});
  return static_cast<int>(nodes_.size()) - 1;
}

int Tree::constant(double number, std::size_t at, Index length) {
  if (std::isnan(number)) source_.fail(at, "the result is not a real number");
  if (std::isinf(number)) source_.fail(at, "the result is not finite");
  return append({.kind = Kind::constant, .number = number}, length, 0);
}

int Tree::variable(Index index) { return append({.kind = Kind::variable, .index = index}, 0, 1); }

int Tree::elements(Index first, Index length) {
  return append({.kind = Kind::elements, .index = first}, length, 1);
}

int Tree::sum(int a, std::size_t at) {
  const Node operand = nodes_[a];
  if (operand.length == 0) return a;
  if (operand.degree == 0) return constant(operand.op.number * static_cast<double>(operand.length), at);
  return append({.kind = Kind::sum, .a = a}, 0, operand.degree);
}

int Tree::negate(int a, std::size_t at) { return binary(Kind::multiply, constant(-1, at), a, at); }

int Tree::call(const Function& function, int a, std::size_t at) {
  const Node operand = nodes_[a];
  if (operand.degree == 0) return constant(function.value(operand.op.number), at, operand.length);
  return append({.kind = Kind::function, .a = a, .function = &function}, operand.length, beyond_quadratic);
}

int Tree::affine(int a, double factor, double offset, Index length) {
  // A run of factors becomes one. An inner offset stays where it is: multiplying it out could lose digits.
  const Operation inner = nodes_[a].op;
  if (inner.kind == Kind::affine && inner.offset == 0 && !std::isinf(factor * inner.number)) {
    a = inner.a;
    factor *= inner.number;
  }
  if (factor == 1 && offset == 0 && length == nodes_[a].length) return a;
  return append({.kind = Kind::affine, .a = a, .number = factor, .offset = offset}, length, nodes_[a].degree);
}

// The exponents 0 and 1 disappear here, so no derivative is ever 0 · 0⁻¹.
int Tree::raise_to_constant(int a, double exponent, Index length, std::size_t at) {
  if (exponent == 0) return constant(1, at, length);
  if (exponent == 1) return affine(a, 1, 0, length);
  return append({.kind = Kind::constant_power, .a = a, .number = exponent}, length,
                exponent == 2 ? 2 * nodes_[a].degree : beyond_quadratic);
}

int Tree::binary(Kind kind, int a, int b, std::size_t at) {
  const Node left = nodes_[a];
  const Node right = nodes_[b];
  if (left.length > 0 && right.length > 0 && left.length != right.length) {
    source_.fail(
        at, fmt::format("the vectors on either side have {} and {} elements; they must have equally many",
                        left.length, right.length));
  }
  const Index length = std::max(left.length, right.length);
  if (right.degree == 0) {
    const double c = right.op.number;
    if (kind == Kind::divide && c == 0) source_.fail(at, "division by zero");
    if (left.degree == 0) return constant(fold(kind, left.op.number, c), at, length);
    if (kind == Kind::power) return raise_to_constant(a, c, length, at);
    if (kind == Kind::add || kind == Kind::subtract) return affine(a, 1, fold(kind, 0, c), length);
    const double factor = fold(kind, 1, c);
    if (std::isinf(factor)) source_.fail(at, "the divisor is too close to zero");
    return affine(a, factor, 0, length);
  }
  if (left.degree == 0) {
    const double c = left.op.number;
    if (kind == Kind::add) return affine(b, 1, c, length);
    if (kind == Kind::subtract) return affine(b, -1, c, length);
    if (kind == Kind::multiply) return affine(b, c, 0, length);
    if (kind == Kind::power && c < 0) {
      source_.fail(at, fmt::format("the base {} is negative, so its exponent must be a constant", c));
    }
  }
  int degree = beyond_quadratic;
  if (kind == Kind::add || kind == Kind::subtract) degree = std::max(left.degree, right.degree);
  if (kind == Kind::multiply) degree = left.degree + right.degree;
  return append({.kind = kind, .a = a, .b = b}, length, degree);
}

}  // namespace svrsqp::expression
