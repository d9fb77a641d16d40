#pragma once

#include <chrono>
#include <optional>
#include <string>
#include <svrsqp/options.hpp>

#include "distributed/cancellation.hpp"
#include "solver/constraint_stack.hpp"
#include "solver/divided/lockstep.hpp"
#include "solver/evaluation.hpp"
#include "solver/journal.hpp"

namespace svrsqp::solver {

struct Ending {
  Status status;
  std::string message;
};

/// Section 5.1 counts an iterate as feasible, when it picks the best, if it is within this.
inline constexpr double nearly_feasible = 1e-6;

/// What is measured at an iterate besides its objective and residuals.
struct Measures {
  Vector multipliers;
  double stationarity = undefined;
  double step_size = undefined;
  double merit_parameter = undefined;
  Vector bound_multipliers{};       ///< Empty means all 0
  std::vector<bool> active{};       ///< Empty means all rows
  bool is_nearly_feasible = false;  ///< By the default method's test
};

/// Keeps a run's accounts: its epochs and time, its log and its best iterate.
class Monitor {
 public:
  Monitor(const Options& options, const Journal& journal, ConstraintStack& constraints, Objective& objective,
          double default_epochs);

  /// Counts the gradients of `terms` terms.
  void charge(double terms) { spent_ += terms; }
  double epochs() const { return spent() / terms_; }

  /// Why work on `terms` more terms must not start, if there is a reason. All ranks get the same answer.
  std::optional<Ending> reason_to_stop(double terms) const;

  /// While the scope lives, an interrupt or the time limit makes long work throw Cancelled.
  distributed::CancellationScope allow_cancellation() const;

  /// Why that was thrown. It is collective.
  Ending reason_for_cancellation() const;

  /// Adds a row to the log and shows it to the callback. The point becomes the result if it is the best so
  /// far. For the default method, it is also saved.
  void record(const Point& point, const Measures& measures);

  /// Makes the point the result, whether or not it is the best.
  void keep(const Point& point, const Measures& measures);

  /// Gives the journal the run as it stands, at the x of the last row.
  void save(const Vector& x, std::optional<PublishedState> published = {});

  bool has_best() const { return has_best_; }
  void warn(std::string warning) { result_.warnings.push_back(std::move(warning)); }
  Result finish(Ending ending);

 private:
  double spent() const { return spent_ + constraints_.sums().terms_read(); }
  double seconds() const;
  Wishes own_wishes() const;
  Ending ending_for(const Wishes& wishes) const;
  bool is_best(const Iteration& row, const Measures& measures) const;
  bool has_same_residuals();
  void resume(const RunState& state, Index dimension);

  /// Runs what may throw on this rank alone.
  template <class Work>
  void guard(const Work& work) {
    lockstep_ != nullptr ? lockstep_->guard(work) : work();
  }

  const Options& options_;
  const Journal& journal_;
  Lockstep* lockstep_ = nullptr;  // Null unless the objective is divided
  ConstraintStack& constraints_;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  double terms_;
  double budget_;  // In epochs
  double spent_ = 0;
  double earlier_seconds_ = 0;
  bool repeats_row_ = false;  // The next row is the last of a resumed log
  bool callback_said_stop_ = false;
  bool has_best_ = false;
  bool is_best_nearly_feasible_ = false;
  Result result_;
};

}  // namespace svrsqp::solver
