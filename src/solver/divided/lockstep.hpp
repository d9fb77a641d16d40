#pragma once

#include <functional>
#include <svrsqp/types.hpp>

#include "distributed/ranks.hpp"

namespace svrsqp::solver {

/// The reasons to stop that a rank may have while the others do not.
struct Wishes {
  bool callback = false;
  bool interrupt = false;
  bool time = false;
};

/// Keeps the ranks' copies of a solver in step. Each copy takes its own decisions, so all must see the same
/// numbers, and hear of a wish to stop or of a failure at the same moment. That news rides on the sums, and
/// needs no messages of its own.
class Lockstep {
 public:
  explicit Lockstep(distributed::Ranks ranks) : ranks_(std::move(ranks)) {}

  const distributed::Ranks& ranks() const { return ranks_; }
  void start_solve();

  /// Adds up the first `count` numbers, which arrive as zeros for the work to fill. Throws on every rank if
  /// their x differ. The result is valid until the next call.
  template <class Work>
  const Vector& add_up(const Vector& x, Index count, const Work& work) {
    return exchange(x, count, std::cref(work));
  }

  /// Passes on this rank's wishes, and returns those that all ranks have heard of.
  Wishes agree(Wishes own);

  /// The same with a message of its own, so that every rank's latest wishes count.
  Wishes agree_now(Wishes own);

  /// Runs what only this rank may fail in. The next sum, or `finish_solve`, then throws on every rank.
  void guard(const std::function<void()>& work);
  void finish_solve();

 private:
  const Vector& exchange(const Vector& x, Index count, const std::function<void(Vector& sums)>& work);
  void raise_failure();

  distributed::Ranks ranks_;
  Vector sums_;
  Wishes own_;
  Wishes agreed_;
  std::exception_ptr failure_;
};

}  // namespace svrsqp::solver
