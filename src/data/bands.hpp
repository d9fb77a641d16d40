#pragma once

#include <optional>
#include <set>
#include <string>
#include <string_view>

namespace svrsqp::data {

/// The numbers that a level such as "(50, 100]", "25-29", "under 25", "65+" or "L2" stands for.
struct Band {
  double lower = 0;  ///< An open end is infinite
  double upper = 0;
  std::set<std::string> words{};  ///< Its unit or prefix, such as "year" or "l"
};

/// Empty unless the level holds one number, or two that form a range. `decimal` is '.' or ','.
std::optional<Band> read_band(std::string_view level, char decimal);

}  // namespace svrsqp::data
