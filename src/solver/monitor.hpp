#pragma once

#include <chrono>
#include <optional>
#include <string>
#include <svrsqp/options.hpp>

#include "solver/constraint_stack.hpp"
#include "solver/evaluation.hpp"

namespace svrsqp::solver {

struct Ending {
  Status status;
  std::string message;
};

/// What is measured at an iterate besides its objective and residuals.
struct Measures {
  Vector multipliers;
  double stationarity = undefined;
  double step_size = undefined;
  double merit_parameter = undefined;
  Vector bound_multipliers{};  ///< Empty means all 0
  std::vector<bool> active{};  ///< Empty means all rows
};

/// Keeps a run's accounts: its epochs and time, its log and its best iterate.
class Monitor {
 public:
  Monitor(const Options& options, const ConstraintStack& constraints, Index terms, double default_epochs);

  /// Counts the gradients of `terms` terms.
  void charge(double terms) { spent_ += terms; }
  double epochs() const { return spent() / terms_; }

  /// Why work on `terms` more terms must not start, if there is a reason.
  std::optional<Ending> reason_to_stop(double terms) const;

  /// Adds a row to the log and shows it to the callback. The point becomes the result if it is the best so
  /// far.
  void record(const Point& point, const Measures& measures);

  /// Makes the point the result, whether or not it is the best.
  void keep(const Point& point, const Measures& measures);

  bool has_rows() const { return !result_.history.empty(); }
  void warn(std::string warning) { result_.warnings.push_back(std::move(warning)); }
  Result finish(Ending ending);

 private:
  double spent() const { return spent_ + constraints_.sums().terms_read(); }
  double seconds() const;

  const Options& options_;
  const ConstraintStack& constraints_;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  double terms_;
  double budget_;  // In epochs
  double spent_ = 0;
  bool callback_said_stop_ = false;
  Result result_;
};

}  // namespace svrsqp::solver
