#pragma once

#include <span>
#include <string_view>

namespace svrsqp::expression {

/// A function y = f(x) of the language. Its derivatives are given y too, which often saves computing it
/// again.
struct Function {
  std::string_view name;
  double (*value)(double x);
  double (*first)(double x, double y);
  double (*second)(double x, double y);
};

std::span<const Function> functions();

/// Null if there is none of that name.
const Function* find_function(std::string_view name);

}  // namespace svrsqp::expression
