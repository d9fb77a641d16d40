#pragma once

#include <span>

namespace benchmarks {

/// Sums the values, as a measure of how fast memory can be read. Each OpenMP thread walks through its share
/// at `streams` places at once, because hardware prefetchers often do better with more than one.
double plain_read(std::span<const double> values, int streams);

}  // namespace benchmarks
