#include "plain_read.hpp"

#include <omp.h>

#include <cstddef>

namespace benchmarks {

double plain_read(std::span<const double> values, int streams) {
  constexpr std::size_t width = 32;  // Independent sums, enough to hide the latency of an addition
  const int threads = omp_get_max_threads();
  const std::size_t length = values.size() / (width * threads * streams) * width;
  double total = 0;
#pragma omp parallel for reduction(+ : total)
  for (int thread = 0; thread < threads; ++thread) {
    const double* share = values.data() + length * streams * thread;
    double sums[width] = {};
    for (std::size_t i = 0; i < length; i += width) {
      for (int stream = 0; stream < streams; ++stream) {
        const double* next = share + length * stream + i;
#pragma omp simd
        for (std::size_t k = 0; k < width; ++k) sums[k] += next[k];
      }
    }
    for (const double sum : sums) total += sum;
  }
  for (std::size_t i = length * streams * threads; i < values.size(); ++i) total += values[i];
  return total;
}

}  // namespace benchmarks
