#pragma once

#include <vector>

#include "expression/formula.hpp"

namespace svrsqp::expression {

/// The elements of a vector formula in the order that increasing() takes them, as slices of neighbours. For a
/// categorical column that is the order of its levels, a dropped one included. Warns if that is a guess.
std::vector<Slice> slices_in_order(const Source& source, const Formula& formula, Index elements,
                                   Scope& scope);

}  // namespace svrsqp::expression
