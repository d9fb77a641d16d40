#pragma once

#include <algorithm>
#include <barrier>
#include <cstring>
#include <exception>
#include <functional>
#include <memory>
#include <svrsqp/communicator.hpp>
#include <thread>

namespace svrsqp::testing {

/// Ranks that are threads of this process, so that distributed code runs without MPI and under sanitizers.
class ThreadRank final : public Communicator {
 public:
  struct Meeting {
    explicit Meeting(int size) : barrier(size), notes(size) {}
    std::barrier<> barrier;
    std::vector<std::string> notes;
  };

  ThreadRank(std::shared_ptr<Meeting> meeting, int rank) : meeting_(std::move(meeting)), rank_(rank) {}

  int rank() const override { return rank_; }
  int size() const override { return static_cast<int>(meeting_->notes.size()); }
  void sum(std::span<double> values) override { reduce(values, std::plus()); }
  void maximum(std::span<double> values) override {
    reduce(values, [](double a, double b) { return std::max(a, b); });
  }

  std::vector<std::string> gather(std::string_view bytes) override {
    meeting_->notes[rank_] = bytes;
    meeting_->barrier.arrive_and_wait();
    std::vector<std::string> all = meeting_->notes;
    meeting_->barrier.arrive_and_wait();
    return all;
  }

 private:
  template <class Combine>
  void reduce(std::span<double> values, const Combine& combine) {
    const std::vector<std::string> all =
        gather({reinterpret_cast<const char*>(values.data()), values.size_bytes()});
    for (std::size_t r = 0; r < all.size(); ++r) {
      if (all[r].size() != values.size_bytes()) throw std::logic_error("the ranks are out of step");
      for (std::size_t k = 0; k < values.size(); ++k) {
        double value = 0;
        std::memcpy(&value, all[r].data() + k * sizeof value, sizeof value);
        values[k] = r == 0 ? value : combine(values[k], value);
      }
    }
  }

  std::shared_ptr<Meeting> meeting_;
  int rank_;
};

/// Runs the work on each of `size` ranks. Returns, by rank, the message of what it threw, or else "".
inline std::vector<std::string> on_ranks(int size,
                                         const std::function<void(std::shared_ptr<Communicator>)>& work) {
  const auto meeting = std::make_shared<ThreadRank::Meeting>(size);
  std::vector<std::string> errors(size);
  std::vector<std::thread> threads;
  threads.reserve(size);
  for (int rank = 0; rank < size; ++rank) {
    threads.emplace_back([&, rank] {
      try {
        work(std::make_shared<ThreadRank>(meeting, rank));
      } catch (const std::exception& error) {
        errors[rank] = error.what();
      }
      meeting->barrier.arrive_and_drop();  // Ranks that still wait then fail, and do not hang
    });
  }
  for (std::thread& thread : threads) thread.join();
  return errors;
}

}  // namespace svrsqp::testing
