#include "distributed/cancellation.hpp"

#include <utility>

namespace svrsqp::distributed {
namespace {

thread_local CancellationScope* innermost_scope = nullptr;

}  // namespace

CancellationScope::CancellationScope(Ranks ranks, std::function<bool()> is_requested)
    : ranks_(std::move(ranks)),
      is_requested_(std::move(is_requested)),
      outer_(std::exchange(innermost_scope, this)) {}

CancellationScope::~CancellationScope() { innermost_scope = outer_; }

void poll_cancellation(double work) {
  // A check costs one process a look at the clock, and several ranks a message.
  constexpr double work_between_checks = 1e6;
  constexpr double work_between_messages = 2e8;
  CancellationScope* scope = innermost_scope;
  if (scope == nullptr || !scope->is_requested_) return;
  scope->work_ += work;
  if (scope->work_ < (scope->ranks_.is_alone() ? work_between_checks : work_between_messages)) return;
  scope->work_ = 0;
  if (scope->ranks_.any(scope->is_requested_())) throw Cancelled();
}

void poll_own_cancellation() {
  const CancellationScope* scope = innermost_scope;
  if (scope != nullptr && scope->is_requested_ && scope->is_requested_()) throw Cancelled();
}

}  // namespace svrsqp::distributed
