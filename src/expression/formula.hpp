#pragma once

#include <optional>
#include <vector>

#include "expression/scope.hpp"
#include "expression/tokens.hpp"
#include "expression/tree.hpp"

namespace svrsqp::expression {

/// A place where a formula names a vector outside sum(). Its element i is x[first + i].
struct Mention {
  Span span;
  Index first = 0;
  const Category* category = nullptr;  ///< Null for `coef`
};

struct Formula {
  int node = 0;
  Span span;
  std::vector<Mention> vectors;
};

/// Some neighbouring elements of each vector.
struct Slice {
  static constexpr Index dropped_level = -1;  ///< As an offset, with a length of 1

  Index offset = 0;
  Index length = 0;
};

/// Reads a formula into `tree`. With a slice, the vectors outside sum() are cut down to it.
///
///     formula = term {("+" | "-") term}
///     term    = factor {("*" | "/") factor}
///     factor  = {"+" | "-"} primary ["^" factor]
///     primary = number | name | name "[" level "]" | name "(" formula ")" | "(" formula ")"
///             | "mean" "(" "prediction" ["where" condition] ")"
Formula read_formula(Tokens& tokens, Scope& scope, Tree& tree, std::optional<Slice> slice = {});

}  // namespace svrsqp::expression
