#include "kernels/parallel.hpp"

#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <chrono>
#include <memory>
#include <system_error>
#include <thread>
#include <tuple>
#include <utility>
#include <vector>

// Why not OpenMP: a solve is hundreds of parallel steps of tens of microseconds, and OpenMP ends each by
// waiting for every thread. If another program holds a core, that wait is a time slice, and the solve is
// twenty times slower than on one thread. Here the caller takes back any part that its worker has not begun.
// libgomp also hangs after fork.
namespace svrsqp::kernels {
namespace {

enum class Ticket : int { idle, offered, running, dismissed };

struct Job {
  void (*run)(const void* context, int part) = nullptr;
  const void* context = nullptr;
};

// Steps follow each other closely, so a thread first spins, then lets others run, and only then sleeps.
void wait_for_change(const std::atomic<Ticket>& ticket, Ticket old) {
  using namespace std::chrono_literals;
  const auto start = std::chrono::steady_clock::now();
  while (ticket.load(std::memory_order_acquire) == old) {
    const auto waited = std::chrono::steady_clock::now() - start;
    if (waited > 2ms) return ticket.wait(old, std::memory_order_acquire);
    if (waited > 20us) std::this_thread::yield();
#ifdef __x86_64__
    __builtin_ia32_pause();
#endif
  }
}

/// A thread that runs one fixed part of each job, and so finds its rows still in its cache.
class alignas(64) Worker {
 public:
  explicit Worker(int part) : part_(part), thread_([this] { serve(); }) {}
  Worker(const Worker&) = delete;
  Worker& operator=(const Worker&) = delete;
  ~Worker() {
    post(Ticket::dismissed);
    thread_.join();
  }

  void offer(Job job) {
    job_ = job;
    post(Ticket::offered);
  }

  bool take_back() { return claim(Ticket::idle); }
  void await() const { wait_for_change(ticket_, Ticket::running); }

 private:
  void post(Ticket ticket) {
    ticket_.store(ticket);
    ticket_.notify_all();
  }

  bool claim(Ticket next) {
    Ticket expected = Ticket::offered;
    return ticket_.compare_exchange_strong(expected, next);
  }

  void serve() {
    while (ticket_.load() != Ticket::dismissed) {
      wait_for_change(ticket_, Ticket::idle);
      if (!claim(Ticket::running)) continue;
      job_.run(job_.context, part_);
      post(Ticket::idle);
    }
  }

  std::atomic<Ticket> ticket_ = Ticket::idle;
  Job job_;
  int part_;
  std::thread thread_;
};

/// The workers of one calling thread. They start when first needed, and end with it.
class Team {
 public:
  Team() = default;
  Team(const Team&) = delete;
  Team& operator=(const Team&) = delete;
  ~Team() { forget_if_forked(); }

  void run(int parts, Job job) {
    forget_if_forked();
    const int helped = hire(parts - 1);
    for (int k = 0; k < helped; ++k) workers_[k]->offer(job);
    job.run(job.context, 0);
    for (int part = 1; part < parts; ++part) {
      if (part > helped || workers_[part - 1]->take_back()) job.run(job.context, part);
    }
    for (int k = 0; k < helped; ++k) workers_[k]->await();
  }

 private:
  int hire(int wanted) {
    try {
      workers_.reserve(wanted);
      while (std::ssize(workers_) < wanted) {
        workers_.push_back(std::make_unique<Worker>(static_cast<int>(workers_.size()) + 1));
      }
    } catch (const std::system_error&) {  // The system allows no more threads; the caller runs their parts
      return static_cast<int>(workers_.size());
    }
    return wanted;
  }

  // A forked child has the workers' records but not their threads, so it must not join them.
  void forget_if_forked() {
    const pid_t now = getpid();
    if (std::exchange(process_, now) == now) return;
    for (auto& worker : workers_) std::ignore = worker.release();
    workers_.clear();
  }

  std::vector<std::unique_ptr<Worker>> workers_;
  pid_t process_ = getpid();
};

}  // namespace

void run_parts(int parts, void (*run)(const void* context, int part), const void* context) {
  thread_local Team team;
  team.run(parts, {run, context});
}

}  // namespace svrsqp::kernels
