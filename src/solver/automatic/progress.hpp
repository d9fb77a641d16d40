#pragma once

#include "solver/automatic/descent.hpp"

namespace svrsqp::solver {

/// Watches successive iterates for the two ways of going nowhere.
class Progress {
 public:
  void observe(const Frame& frame, const Descent& descent, const SearchResult& result, bool feasible) {
    // A normal step that is still growing towards a distant target is on its way.
    const bool on_its_way =
        descent.plan().normal.capped && (!result.report.shortened || result.report.normal_length == 0);
    const bool has_grown = frame.length > 2 * length_at_approach_;
    if (feasible || (on_its_way && has_grown) || frame.violation < 0.9 * least_violation_) {
      least_violation_ = feasible ? infinity : frame.violation;
      without_feasibility_ = 0;
      length_at_approach_ = frame.length;
    } else if (!on_its_way) {
      ++without_feasibility_;
    }
    ++steps_;
    const double error = frame.reduced_gradient.norm() + frame.violation;
    // Beside a huge constant in f, only the growth of x shows that the steps lead somewhere.
    if (-result.merit_change > 1e-3 * descent.merit().noise(frame) || error < 0.9 * least_error_ ||
        frame.length > 2 * length_at_gain_) {
      length_at_gain_ = frame.length;
      least_error_ = error;
      without_gain_ = 0;
    } else {
      // Whole steps that gain little are those of a quasi-Newton model that is still learning.
      const bool is_whole =
          !result.report.shortened && descent.plan().step.norm() > 1e3 * epsilon * frame.length;
      without_gain_ += is_whole ? 0.2 : 1;
    }
  }

  bool violation_is_stuck() const { return without_feasibility_ >= patience_for_feasibility; }
  // A run that converges slowly shows each gain late too, so patience grows with its length.
  bool is_stuck() const { return without_gain_ >= std::max(patience_for_gain, steps_ / 20); }
  void reset() { *this = {}; }

 private:
  // Iterations to wait. Restoration is cheap, but giving up on a quasi-Newton model loses what it has learnt.
  static constexpr int patience_for_feasibility = 8;
  static constexpr double patience_for_gain = 15;

  double length_at_gain_ = 0;
  double length_at_approach_ = 0;
  double least_violation_ = infinity;
  double least_error_ = infinity;
  int without_feasibility_ = 0;
  double without_gain_ = 0;
  double steps_ = 0;
};

}  // namespace svrsqp::solver
