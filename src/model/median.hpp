#pragma once

#include <algorithm>
#include <span>

namespace svrsqp::model {

/// The upper median. It reorders the values.
inline double median_in(std::span<double> values) {
  const auto middle = values.begin() + std::ssize(values) / 2;
  std::ranges::nth_element(values, middle);
  return *middle;
}

}  // namespace svrsqp::model
