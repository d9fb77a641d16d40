#pragma once

#include <vector>

#include "solver/sampling.hpp"

namespace svrsqp::solver {

class DividedObjective;

/// The published methods' batches, which are the same wherever the terms are. If those are in a file, many
/// batches are drawn ahead, so that one pass fetches them all.
class BatchQueue {
 public:
  BatchQueue(Objective& objective, Index size, std::uint64_t seed);

  /// Valid until the next call.
  Batch next();

  Index taken() const { return taken_; }

  /// Passes over the first batches, as a resumed run must.
  void skip(Index batches);

 private:
  DividedObjective* divided_;  // Or null
  Index size_;
  Index foresight_;  // In terms; 0 if batches are drawn one by one
  UniformSampler sampler_;
  Index taken_ = 0;
  std::vector<Index> ahead_;
  std::span<const Index> waiting_;  // The end of `ahead_`
  std::span<const double> weights_;
};

}  // namespace svrsqp::solver
