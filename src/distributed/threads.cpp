#include "distributed/threads.hpp"

#include <unistd.h>

#include <algorithm>
#include <array>
#include <thread>

#include "kernels/parallel.hpp"

namespace svrsqp::distributed {

int threads_per_rank(const Ranks& ranks, std::optional<int> asked) {
  int threads = asked ? *asked : kernels::available_threads();
  if (ranks.is_alone()) return threads;
  std::array<char, 256> host{};
  ::gethostname(host.data(), host.size() - 1);
  const auto neighbours = static_cast<int>(std::ranges::count(ranks.gather(host.data()), host.data()));
  if (!asked)
    threads = std::clamp(static_cast<int>(std::thread::hardware_concurrency()) / std::max(neighbours, 1), 1,
                         threads);
  return -static_cast<int>(ranks.largest(-threads));
}

}  // namespace svrsqp::distributed
