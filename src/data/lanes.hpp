#pragma once

#include <algorithm>
#include <exception>
#include <ranges>
#include <vector>

#include "distributed/ranks.hpp"
#include "kernels/parallel.hpp"

// A lane is a run of consecutive pieces, which one thread works through.
namespace svrsqp::data {

inline int count_lanes(std::size_t pieces, int threads) {
  return static_cast<int>(std::clamp<std::size_t>(pieces, 1, threads));
}

inline auto pieces_of_lane(int lane, int lanes, std::size_t pieces) {
  return std::views::iota(pieces * lane / lanes, pieces * (lane + 1) / lanes);
}

/// Calls work(lane) in parallel, and then throws what the first lane to fail did.
template <class Work>
void for_each_lane(int lanes, const Work& work) {
  if (lanes == 0) return;
  std::vector<std::exception_ptr> failures(lanes);
  kernels::for_each_part(
      lanes, [&](int lane) { failures[lane] = distributed::Ranks::attempt([&] { work(lane); }); });
  for (const std::exception_ptr& failure : failures) {
    if (failure) std::rethrow_exception(failure);
  }
}

}  // namespace svrsqp::data
