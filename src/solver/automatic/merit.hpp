#pragma once

#include "solver/automatic/frame.hpp"
#include "solver/automatic/plan.hpp"

namespace svrsqp::solver {

/// φ(x) = f(x) + μ · violation(x), where μ is the paper's 1/τ.
class Merit {
 public:
  /// Chooses μ so that the plan is a descent direction, and sets the plan's slope.
  void adapt_to(const Frame& frame, Plan& plan);

  double penalty() const { return penalty_; }

  /// φ(trial) − φ(frame's point)
  double change(const Frame& frame, const Point& trial) const;

  /// Changes of φ below this may be rounding.
  double noise(const Frame& frame) const;

  /// Allows from now on for terms that cancel in f, going by the largest f so far. False if that changes
  /// nothing.
  bool suspect_cancellation();

 private:
  double penalty_ = 0;
  double objective_size_ = 0;
  double largest_size_ = 0;
  double least_size_ = 0;
};

}  // namespace svrsqp::solver
