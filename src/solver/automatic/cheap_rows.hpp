#pragma once

#include <optional>

#include "solver/automatic/frame.hpp"
#include "solver/monitor.hpp"

namespace svrsqp::solver {

/// Searches for a point that meets some of the constraints, at no cost in passes over the terms. It works in
/// units that suit those constraints, which may be far from the objective's. Each function returns the ending
/// if there is no such point.
class CheapRows {
 public:
  CheapRows(const Problem& problem, const Frame& frame, const Monitor& monitor, const Options& options)
      : problem_(problem), frame_(frame), monitor_(monitor), options_(options) {}

  /// First the bounds and the linear rows, whose verdict is a proof, and then all rows but the sums over the
  /// terms. It leaves out a part that is the whole problem, since the first steps usually meet that.
  std::optional<Ending> find_conflict_in_parts() const;

  /// That whole, for a linear model.
  std::optional<Ending> find_conflict_in_whole() const;

 private:
  std::optional<Ending> find_conflict(ConstraintStack& rows) const;

  const Problem& problem_;
  const Frame& frame_;
  const Monitor& monitor_;
  const Options& options_;
};

}  // namespace svrsqp::solver
