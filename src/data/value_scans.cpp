#include "data/value_scans.hpp"

namespace svrsqp::data {

Index count_nonzeros(std::span<const double> values) {
  const double* const value = values.data();
  const std::size_t size = values.size();
  double count = 0;  // As a double, it needs no more than SSE2
#pragma omp simd reduction(+ : count)
  for (std::size_t k = 0; k < size; ++k) count += value[k] != 0 ? 1.0 : 0.0;
  return static_cast<Index>(count);
}

}  // namespace svrsqp::data
