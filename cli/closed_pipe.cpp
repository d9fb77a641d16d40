#include "closed_pipe.hpp"

#include <csignal>
#include <system_error>

namespace svrsqp::cli {
namespace {

void (*inherited_sigpipe_handler)(int) = SIG_DFL;

}  // namespace

void ignore_sigpipe() { inherited_sigpipe_handler = std::signal(SIGPIPE, SIG_IGN); }

bool is_closed_pipe(const std::exception& error) {
  const auto* failure = dynamic_cast<const std::system_error*>(&error);
  return failure != nullptr && failure->code() == std::errc::broken_pipe;
}

void raise_sigpipe() {
  std::signal(SIGPIPE, inherited_sigpipe_handler);
  std::raise(SIGPIPE);
}

}  // namespace svrsqp::cli
