#pragma once

#include <cstddef>
#include <vector>

#include "expression/link.hpp"
#include "expression/scope.hpp"
#include "expression/tree.hpp"

namespace svrsqp::expression {

inline constexpr std::size_t longest_text = 1'000'000;  ///< In bytes

/// Two neighbouring sides of a chain.
struct Comparison {
  int difference = 0;  ///< The node of the left side minus the right
  Relation relation = Relation::equal;
  std::size_t sign = 0;  ///< Where the sign between them is
  RowText text;
};

/// Reads a constraint into `tree`.
///
///     constraint = formula sign formula {sign formula}
///                | ("increasing" | "decreasing") "(" formula {"," formula} ")"
///     sign       = "=" | "<=" | ">="
std::vector<Comparison> parse(const Source& source, Scope& scope, Tree& tree);

}  // namespace svrsqp::expression
