#pragma once

#include <span>
#include <string>

namespace svrsqp::data {

/// For levels in the order of their numbers: whether they may instead be hours, versions or labels such as
/// 1B, and then have another order.
bool have_other_reading(std::span<const std::string> levels);

}  // namespace svrsqp::data
