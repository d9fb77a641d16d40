#include "interrupt.hpp"

#include <unistd.h>

#include <csignal>
#include <cstdint>
#include <ctime>
#include <string_view>

#include "exit_status.hpp"

namespace svrsqp::cli {
namespace {

// `timeout` and its like send one request twice, to the process and to its group. That is not a second
// Ctrl-C.
constexpr std::int64_t echo_milliseconds = 200;

std::atomic<bool> interrupt_requested = false;
std::atomic<std::int64_t> first_interrupt_time = 0;
static_assert(std::atomic<std::int64_t>::is_always_lock_free,
              "a signal handler may use lock-free atomics only");

void exit_now(int /*signal*/) {
  std::string_view message = "\nsvrsqp: interrupted\n";
  if (::isatty(STDERR_FILENO) == 0) message.remove_prefix(1);  // Only a terminal shows ^C or a progress bar
  [[maybe_unused]] const auto written = ::write(STDERR_FILENO, message.data(), message.size());
  ::_exit(exit_interrupted);
}

void request_stop(int signal) {
  timespec clock{};
  ::clock_gettime(CLOCK_MONOTONIC, &clock);
  const std::int64_t now = std::int64_t{clock.tv_sec} * 1000 + clock.tv_nsec / 1'000'000;
  if (std::int64_t first = 0; first_interrupt_time.compare_exchange_strong(first, now)) {
    interrupt_requested = true;
  } else if (now - first > echo_milliseconds) {
    std::signal(signal, SIG_DFL);
    std::raise(signal);
  }
}

void handle_interrupts(void (*handler)(int)) {
  struct sigaction action{};
  action.sa_handler = handler;
  action.sa_flags = SA_RESTART;
  sigemptyset(&action.sa_mask);
  for (const int signal : {SIGINT, SIGTERM}) ::sigaction(signal, &action, nullptr);
}

}  // namespace

void exit_on_interrupt() { handle_interrupts(exit_now); }

const std::atomic<bool>& defer_interrupt() {
  handle_interrupts(request_stop);
  return interrupt_requested;
}

}  // namespace svrsqp::cli
