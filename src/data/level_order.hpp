#pragma once

#include <span>
#include <string>
#include <svrsqp/schema.hpp>
#include <svrsqp/types.hpp>
#include <vector>

namespace svrsqp::data {

struct LevelOrder {
  std::vector<Index> levels{};  ///< Their positions, from the lowest to the highest. "NA" only if declared
  Index known = 0;              ///< So many of the first are in an order that is declared, or that they show
  Index bands = 0;              ///< So many of the first are in the order of their numbers, known or guessed
  char decimal = '.';           ///< The mark that those were read with

  bool is_known() const { return known == std::ssize(levels); }
};

/// Empty if none were declared.
std::span<const std::string> declared_levels(const Schema& schema, const std::string& column);

/// The `declared` order if there is one; else that of dates; else False before True; else that of the numbers
/// in bands, followed by the levels without numbers; else the order that the levels are in.
LevelOrder order_levels(std::span<const std::string> levels, std::span<const std::string> declared = {});

/// The positions 0 to `count` − 1, with each feature's coefficients in the order of its levels.
std::vector<Index> coefficient_order(const Schema& schema, Index count);

}  // namespace svrsqp::data
