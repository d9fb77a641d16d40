#pragma once

#include <cmath>
#include <limits>
#include <svrsqp/types.hpp>

#include "expression/functions.hpp"

namespace svrsqp::expression {

enum class Kind {
  // No operand
  constant,  // number
  variable,  // x[index]
  elements,  // x[index + i] in element i
  total,     // The sum of stage `index`; in stages only
  // One operand
  sum,             // Σ a; in trees only
  affine,          // number · a + offset
  constant_power,  // a ^ number
  function,        // function(a)
  // Two operands
  add,
  subtract,
  multiply,
  divide,
  power,
};

/// One step of a formula. `a` and `b` are the positions of its operands, which come before it.
struct Operation {
  Kind kind = Kind::constant;
  int a = -1;
  int b = -1;
  Index index = 0;
  double number = 0;
  double offset = 0;
  const Function* function = nullptr;
};

/// base ^ exponent. Small whole exponents, by far the most common, take a few multiplications.
inline double constant_power(double base, double exponent) {
  if (exponent < 0 || exponent > 8 || exponent != static_cast<int>(exponent)) return std::pow(base, exponent);
  double result = 1;
  for (int k = static_cast<int>(exponent); k > 0; --k) result *= base;
  return result;
}

/// A power whose exponent varies is smooth only where its base is not negative.
inline double variable_power(double base, double exponent) {
  return base >= 0 && !std::isnan(exponent) ? std::pow(base, exponent)
                                            : std::numeric_limits<double>::quiet_NaN();
}

/// a · b, where a factor that is exactly 0 wins over an infinite one: 0 · log 0 and 0 · 0⁻¹ are limits here.
inline double vanishing_product(double a, double b) { return a == 0 ? 0 : a * b; }

struct Slopes {
  double a = 0;
  double b = 0;
};

/// The first partial derivatives of y = op(a, b).
inline Slopes slopes(const Operation& op, double a, double b, double y) {
  switch (op.kind) {
    case Kind::affine:
      return {op.number};
    case Kind::constant_power:
      return {op.number * constant_power(a, op.number - 1)};
    case Kind::function:
      return {op.function->first(a, y)};
    case Kind::add:
      return {1, 1};
    case Kind::subtract:
      return {1, -1};
    case Kind::multiply:
      return {b, a};
    case Kind::divide:
      return {1 / b, -y / b};
    case Kind::power:
      return {vanishing_product(b, variable_power(a, b - 1)), vanishing_product(y, std::log(a))};
    default:
      return {};
  }
}

struct Bends {
  double aa = 0;
  double ab = 0;
  double bb = 0;
};

/// The second partial derivatives of y = op(a, b).
inline Bends bends(const Operation& op, double a, double b, double y) {
  switch (op.kind) {
    case Kind::constant_power:
      return {op.number * (op.number - 1) * constant_power(a, op.number - 2)};
    case Kind::function:
      return {op.function->second(a, y)};
    case Kind::multiply:
      return {0, 1, 0};
    case Kind::divide:
      return {0, -1 / (b * b), 2 * y / (b * b)};
    case Kind::power:
      return {vanishing_product(b * (b - 1), variable_power(a, b - 2)),
              vanishing_product(variable_power(a, b - 1), 1 + b * std::log(a)),
              vanishing_product(y, std::log(a) * std::log(a))};
    default:
      return {};
  }
}

}  // namespace svrsqp::expression
