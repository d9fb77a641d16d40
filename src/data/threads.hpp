#pragma once

#include <cstdint>
#include <optional>

namespace svrsqp::data {

/// While it lives, the data sets that this thread builds use at most so many threads.
class ThreadLimit {
 public:
  explicit ThreadLimit(std::optional<int> threads);
  ThreadLimit(const ThreadLimit&) = delete;
  ThreadLimit& operator=(const ThreadLimit&) = delete;
  ~ThreadLimit();

 private:
  std::optional<int> previous_;
};

/// From 1 to `wanted`, as the machine and any limit allow.
int granted_threads(std::int64_t wanted);

}  // namespace svrsqp::data
