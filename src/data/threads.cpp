#include "data/threads.hpp"

#include <algorithm>
#include <utility>

#include "kernels/parallel.hpp"

namespace svrsqp::data {
namespace {

thread_local std::optional<int> thread_limit;

}  // namespace

ThreadLimit::ThreadLimit(std::optional<int> threads) : previous_(std::exchange(thread_limit, threads)) {}

ThreadLimit::~ThreadLimit() { thread_limit = previous_; }

int granted_threads(std::int64_t wanted) {
  if (thread_limit) wanted = std::min<std::int64_t>(wanted, *thread_limit);
  return wanted <= 1 ? 1 : static_cast<int>(std::min<std::int64_t>(wanted, kernels::available_threads()));
}

}  // namespace svrsqp::data
