#pragma once

#include <deque>
#include <optional>
#include <string>

#include "model/terms.hpp"

namespace svrsqp::model {

/// True if the loss may have no minimum, given a penalty on the coefficients or none.
bool may_separate(const Terms& terms, bool penalised);

/// True if the step from x drives rows that are fitted almost without error further out, and all but leaves
/// the others alone. It is collective.
bool is_separating_step(Terms& terms, const Vector& x, const Vector& step);

/// Follows a run, to tell if the loss has no minimum because some rows can be separated from the other class,
/// or some with a target of 0 from all those above 0.
///
/// Such a run converges because the gradient fades, not because x settles. So its last moves still raise some
/// margins, by about 1 for each factor e in the error, and cost no row that is near the boundary anything.
class SeparationWatch {
 public:
  void observe(const Vector& x, double error);

  /// For a run that converged at the last point observed.
  std::optional<std::string> warning(Terms& terms, bool constrained) const;

 private:
  struct Milestone {
    Vector x;
    double error;
  };

  Vector latest_;
  Vector before_;
  double latest_error_ = 0;
  std::deque<Milestone> milestones_;  // Where the error reached each of its last few decades, oldest first
};

}  // namespace svrsqp::model
