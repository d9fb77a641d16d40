#pragma once

#include <algorithm>
#include <atomic>
#include <cstdint>
#include <svrsqp/dataset.hpp>
#include <thread>

namespace svrsqp::data {

/// Counts the bytes that any thread reads. Only the thread that made it calls the user's function.
class ReadProgress {
 public:
  struct Cancelled : std::exception {};

  /// The total is 0 if it is unknown.
  ReadProgress(const ReadOptions& options, std::int64_t total) : report_(options.progress), total_(total) {}

  /// Throws what the user's function does, or Cancelled.
  void add(std::int64_t bytes) {
    if (cancelled_) throw Cancelled();
    const std::int64_t done = done_ += bytes;
    if (report_ && std::this_thread::get_id() == owner_)
      report_(total_ > 0 ? std::min(done, total_) : done, total_);
  }

  /// Runs the work of a lane. If the first lane fails, the others need not go on.
  template <class Work>
  void watch(int lane, const Work& work) try {
    work();
  } catch (...) {
    if (lane == 0) cancelled_ = true;
    throw;
  }

 private:
  decltype(ReadOptions::progress) report_;
  std::int64_t total_;
  std::thread::id owner_ = std::this_thread::get_id();
  std::atomic<std::int64_t> done_ = 0;
  std::atomic<bool> cancelled_ = false;
};

}  // namespace svrsqp::data
