#include "expression/functions.hpp"

#include <cmath>

namespace svrsqp::expression {

std::span<const Function> functions() {
  static constexpr Function table[] = {
      {"exp", [](double x) { return std::exp(x); },  //
       [](double, double y) { return y; },           //
       [](double, double y) { return y; }},
      {"log", [](double x) { return std::log(x); },  //
       [](double x, double y) { return x < 0 ? y : 1 / x; },
       [](double x, double y) { return x < 0 ? y : -1 / (x * x); }},
      {"sqrt", [](double x) { return std::sqrt(x); },  //
       [](double, double y) { return 0.5 / y; },       //
       [](double x, double y) { return -0.25 / (x * y); }},
  };
  return table;
}

const Function* find_function(std::string_view name) {
  for (const Function& function : functions()) {
    if (function.name == name) return &function;
  }
  return nullptr;
}

}  // namespace svrsqp::expression
