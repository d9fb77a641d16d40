#pragma once

#include <span>

#include "expression/formula.hpp"

namespace svrsqp::expression {

/// Vectors that meet are paired by position, which --levels changes. Throws InputError if two have the same
/// levels in different positions, and warns if they share only some of them.
void check_pairing(const Source& source, std::span<const Mention> vectors, Scope& scope);

}  // namespace svrsqp::expression
