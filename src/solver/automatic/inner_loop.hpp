#pragma once

#include "solver/automatic/descent.hpp"

namespace svrsqp::solver {

/// Steps on batches between two snapshots. Their end point is only a proposal, which the next snapshot tests.
class InnerLoop {
 public:
  virtual ~InnerLoop() = default;

  /// Writes the proposal and returns true, or returns false if batches would not pay now. The descent holds
  /// the plan from the frame's point, before and after.
  virtual bool propose(Vector& x) = 0;

  /// Hears how the proposal fared.
  virtual void learn(const SearchResult& result) = 0;
};

}  // namespace svrsqp::solver
