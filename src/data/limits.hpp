#pragma once

#include <cstddef>
#include <cstdint>

namespace svrsqp::data {

/// One vector of this many coefficients takes 400 MB.
inline constexpr std::int32_t max_features = 50'000'000;

inline constexpr std::size_t max_line_bytes = std::size_t{100} << 20;

}  // namespace svrsqp::data
