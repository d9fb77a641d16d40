#pragma once

#include "solver/automatic/scored_sampler.hpp"

namespace svrsqp::solver {

class DividedObjective;

/// Draws an objective's batches by their scores. If it is divided, each rank draws its share of a batch from
/// the terms that it has at hand, so the work and the memory do not grow with the number of ranks.
class TermSampler {
 public:
  TermSampler(Objective& objective, std::uint64_t seed, Stream stream);

  void draw(const Vector& scores, double size, int batches, int threads = 1);
  Batch batch(int k) const { return sampler_.batch(k); }

  /// The number of terms that batch k counts as, which is the same on every rank.
  double cost(int k) const;

  /// Makes batch 0 all the terms of an objective that is not divided.
  void take_all() { sampler_.take_all(); }

 private:
  DividedObjective* divided_;  // Or null
  ScoredSampler sampler_;
  double size_ = 0;
};

}  // namespace svrsqp::solver
