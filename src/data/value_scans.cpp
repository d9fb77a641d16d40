#include "data/value_scans.hpp"

#include <algorithm>
#include <cmath>

namespace svrsqp::data {

// One loop, in which the four reductions hide each other's latency.
void ValueStatistics::add(std::span<const double> values) {
  const double* const value = values.data();
  const std::size_t size = values.size();
  double count = 0;
  double largest = 0;
  double total = 0;
  double absolute_total = 0;
#pragma omp simd reduction(+ : count, total, absolute_total) reduction(max : largest)
  for (std::size_t k = 0; k < size; ++k) {
    const double absolute = std::abs(value[k]);
    count += absolute != 0 ? 1.0 : 0.0;
    largest = absolute > largest ? absolute : largest;
    total += value[k];
    absolute_total += absolute;
  }
  add({static_cast<Index>(count), largest, total, absolute_total});
}

void ValueStatistics::add(const ValueStatistics& other) {
  nonzeros += other.nonzeros;
  magnitude = std::max(magnitude, other.magnitude);
  sum += other.sum;
  absolute_sum += other.absolute_sum;
}

Index count_nonzeros(std::span<const double> values) {
  const double* const value = values.data();
  const std::size_t size = values.size();
  double count = 0;  // As a double, it needs no more than SSE2
#pragma omp simd reduction(+ : count)
  for (std::size_t k = 0; k < size; ++k) count += value[k] != 0 ? 1.0 : 0.0;
  return static_cast<Index>(count);
}

}  // namespace svrsqp::data
