#pragma once

#include <span>
#include <string>

namespace svrsqp::data {

/// For levels in the order of their numbers: whether they may instead be hours, versions, negatives, short
/// years or labels such as 1B, and then have another order.
bool have_other_reading(std::span<const std::string> levels);

}  // namespace svrsqp::data
