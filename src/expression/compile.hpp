#pragma once

#include <memory>
#include <svrsqp/dataset.hpp>
#include <vector>

#include "expression/link.hpp"

namespace svrsqp::expression {

/// Turns text such as "0 <= sum(coef^2) <= 1" into the rows of its comparisons. Throws InputError, pointing
/// at the place in the text.
std::vector<Link> compile(const ConstraintText& constraint,
                          const std::shared_ptr<const Variables>& variables);

}  // namespace svrsqp::expression
