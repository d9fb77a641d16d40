#pragma once

#include <cstdint>

namespace svrsqp::testing {

/// How often this process has asked for heap memory, by malloc (as Eigen does) or by new. It stays 0 where
/// that cannot be counted, which is with neither glibc nor AddressSanitizer.
std::int64_t allocation_count();

}  // namespace svrsqp::testing
