#pragma once

#include <memory>
#include <svrsqp/constraints.hpp>
#include <vector>

#include "expression/link.hpp"

namespace svrsqp::expression {

/// One block of constraints with the rows of each link, one after another.
std::shared_ptr<Constraints> make_chain(std::vector<Link> links);

}  // namespace svrsqp::expression
