#pragma once

#include <svrsqp/dataset.hpp>
#include <vector>

#include "expression/link.hpp"
#include "expression/scope.hpp"

namespace svrsqp::expression {

/// Turns text such as "0 <= sum(coef^2) <= 1" into the rows of its comparisons. Throws InputError, pointing
/// at the place in the text.
std::vector<Link> compile(const ConstraintText& constraint, Scope& scope);

}  // namespace svrsqp::expression
