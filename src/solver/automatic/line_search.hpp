#pragma once

#include "solver/automatic/curvature_model.hpp"
#include "solver/automatic/evaluator.hpp"
#include "solver/automatic/merit.hpp"
#include "solver/automatic/restoration.hpp"

namespace svrsqp::solver {

struct SearchResult {
  bool found = false;
  StepReport report{};
  double merit_change = 0;
  std::string fault{};             ///< What was not finite at the last trial, if anything
  std::optional<Ending> ending{};  ///< Set if the run must stop
};

/// The safeguard: finds a point with a lower merit, after corrections onto the constraints.
class LineSearch {
 public:
  LineSearch(Frame& frame, const Merit& merit, Restoration& restoration);

  /// Tries the proposal of an inner loop, if there is one, and then points along the plan's step.
  /// A point that is found is in `trial()`, and is the last that was evaluated.
  SearchResult search(const Plan& plan, const Vector* proposal, Evaluator& evaluator);

  Point& trial() { return trial_; }

 private:
  enum class Verdict { accepted, too_high, undefined_there, misled, stop };

  Verdict try_along(double alpha);
  Verdict judge(double alpha, double length);
  void return_to_held_rows(double taken, double length);
  bool is_progress_within_noise(double alpha);
  double change_by_slack() const;
  bool contradicts_gradients() const;
  double shorter_step(double alpha) const;
  void extend();

  Frame& frame_;
  const Merit& merit_;
  Restoration& restoration_;
  Point trial_;
  Vector work_;

  // The search in progress.
  const Plan* plan_ = nullptr;
  Evaluator* evaluator_ = nullptr;
  SearchResult result_;
  int contradictions_ = 0;  // Trials in a row at which f rose against its gradients
};

}  // namespace svrsqp::solver
