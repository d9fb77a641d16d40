#pragma once

#include <svrsqp/objective.hpp>

#include "solver/automatic/frame.hpp"

namespace svrsqp::solver {

/// What one outer iteration showed about the sampled Hessian.
struct SampleReport {
  bool shortened = false;  ///< The safeguard refused the first trial
  bool drifted = false;    ///< The curvature has changed since the sample was taken
  double contraction = 1;  ///< The Newton decrement after the step, over that before it
};

/// How many terms the Hessian's sample has. It starts at about 10 for each variable and never shrinks.
class SampleSize {
 public:
  SampleSize(Objective& objective, const ObjectiveTraits& traits, double tol);

  double rows() const { return rows_; }
  bool is_all() const { return 2 * rows_ > terms_ || rows_ > at_hand_; }
  void take_all() { rows_ = terms_; }

  /// Under curved constraints, H is made anew at each iterate. If some are sums over the terms, or the terms
  /// are in a file, that costs so much that an H of all terms is kept, as it is under linear ones.
  bool is_kept_though_curved(const Frame& frame) const {
    return !frame.constraints.is_linear() && (!frame.constraints.sums().empty() || at_hand_ < terms_);
  }

  /// Returns true if the sample grew.
  bool adapt(const Frame& frame, const SampleReport& report);

 private:
  double digits_to_go(const Frame& frame) const;

  double terms_;
  double at_hand_;  // The largest sample that needs no pass over a file
  double rows_;
  double full_cost_;  // Of the Hessian over all terms, in passes
  Vector goals_;      // About where each entry of the gradient passes the stopping test
  int slow_iterations_ = 0;
};

}  // namespace svrsqp::solver
