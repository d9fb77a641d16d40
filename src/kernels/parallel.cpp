#include "kernels/parallel.hpp"

#include <omp.h>

#include <algorithm>

namespace svrsqp::kernels {

int available_threads() { return omp_get_max_threads(); }

int useful_threads(int threads, double work) {
  constexpr double work_per_thread = 6000;  // Several times the cost of starting and joining a team
  return static_cast<int>(std::clamp(work / work_per_thread, 1.0, static_cast<double>(threads)));
}

void run_parts(int parts, void (*run)(const void* context, int part), const void* context) {
#pragma omp parallel for schedule(static, 1) num_threads(parts)
  for (int part = 0; part < parts; ++part) run(context, part);
}

}  // namespace svrsqp::kernels
