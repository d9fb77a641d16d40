#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <fstream>
#include <thread>

#include "kernels/parallel.hpp"

#ifdef __linux__
#include <sched.h>
#endif

namespace svrsqp::kernels {
namespace {

int permitted_cores() {
  auto cores = static_cast<double>(std::max(1U, std::thread::hardware_concurrency()));
#ifdef __linux__
  if (cpu_set_t set; sched_getaffinity(0, sizeof set, &set) == 0) cores = CPU_COUNT(&set);
  // A container's quota: microseconds of CPU time, then the period. "max" is no number, and means no limit.
  std::ifstream limit("/sys/fs/cgroup/cpu.max");
  if (double quota = 0, period = 0; limit >> quota >> period && quota > 0 && period > 0) {
    cores = std::min(cores, std::ceil(quota / period));
  }
#endif
  return static_cast<int>(cores);
}

}  // namespace

int available_threads() {
  // Schedulers and joblib use OpenMP's variable to tell every numerical library its share of the machine.
  const char* share = std::getenv("OMP_NUM_THREADS");
  const long asked = share == nullptr ? 0 : std::strtol(share, nullptr, 10);
  const int cores = permitted_cores();
  return asked > 0 && asked < cores ? static_cast<int>(asked) : cores;
}

int useful_threads(int threads, double work) {
  constexpr double work_per_thread = 6000;  // Several times the cost of handing out a part
  return static_cast<int>(std::clamp(work / work_per_thread, 1.0, static_cast<double>(threads)));
}

}  // namespace svrsqp::kernels
