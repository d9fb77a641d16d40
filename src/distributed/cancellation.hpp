#pragma once

#include <exception>
#include <functional>

#include "distributed/ranks.hpp"

// Lets an interrupt or a time limit end work that may take long, such as a factorisation or a pass over a
// file. The work polls, and a poll throws. No poll may be made inside kernels::for_each_part.
namespace svrsqp::distributed {

struct Cancelled final : std::exception {
  const char* what() const noexcept override { return "the work was cancelled"; }
};

/// While it lives, polls on this thread ask `is_requested`. With an empty function they do nothing, whatever
/// scope lies outside.
class CancellationScope {
 public:
  explicit CancellationScope(Ranks ranks = {}, std::function<bool()> is_requested = {});
  CancellationScope(const CancellationScope&) = delete;
  CancellationScope& operator=(const CancellationScope&) = delete;
  ~CancellationScope();

 private:
  friend void poll_cancellation(double work);
  friend void poll_own_cancellation();

  Ranks ranks_;
  std::function<bool()> is_requested_;
  CancellationScope* outer_;
  double work_ = 0;  // Since the last check
};

/// For work that every rank does alike. `work` counts its multiply-adds, so all ranks check at the same call,
/// and all throw Cancelled if any has a request.
void poll_cancellation(double work);

/// For one rank's own work inside `Ranks::together` or `add_up`, which pass the exception on to the others.
void poll_own_cancellation();

}  // namespace svrsqp::distributed
