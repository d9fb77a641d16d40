#pragma once

#include <vector>

#include "expression/formula.hpp"

namespace svrsqp::expression {

/// The elements of a vector formula in the order that increasing() takes them, as slices of neighbours. For a
/// categorical column that is the order of its levels, a dropped one included. Warns if that is a guess.
std::vector<Slice> slices_in_order(const Source& source, const Formula& formula, Index elements,
                                   Scope& scope);

std::string guessed_order_warning(std::string_view column, std::span<const std::string> levels);

}  // namespace svrsqp::expression
