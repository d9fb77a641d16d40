#pragma once

#include <limits>
#include <svrsqp/types.hpp>

namespace svrsqp::solver {

inline constexpr double epsilon = std::numeric_limits<double>::epsilon();
inline constexpr double infinity = std::numeric_limits<double>::infinity();

/// An interval for each entry of a vector.
struct Limits {
  Vector lower{};
  Vector upper{};

  Vector nearest(const Vector& v) const { return v.cwiseMax(lower).cwiseMin(upper); }

  /// How far each entry is above its interval, or, if negative, below it.
  Vector excess(const Vector& v) const { return v - nearest(v); }
};

}  // namespace svrsqp::solver
