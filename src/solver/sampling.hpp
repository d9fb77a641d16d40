#pragma once

#include <cstdint>
#include <random>
#include <svrsqp/problem.hpp>
#include <vector>

namespace svrsqp::solver {

using Random = std::mt19937_64;

/// Each use of randomness has its own stream, so that giving a start or L leaves the batches as they were.
enum class Stream : std::uint8_t { start, lipschitz, batches, curvature, escape, corrections, kept };
Random make_random(std::uint64_t seed, Stream stream, int rank = 0);

/// A normal vector scaled to length 1.
Vector random_direction(Index size, Random& random);

/// The problem's start, or else a normal vector scaled to length 0.1.
Vector starting_point(const Problem& problem, std::uint64_t seed);

/// Draws distinct terms, with every subset of a size equally likely.
class UniformSampler {
 public:
  UniformSampler(Index terms, std::uint64_t seed);

  /// The batch is valid until the next draw. Only a new size allocates.
  Batch draw(Index size);

 private:
  void shuffle_front(Index size);
  void draw_distinct(Index size);

  Index terms_;
  Random random_;
  std::vector<Index> order_;  // It starts with the batch
  std::vector<double> weights_;
};

}  // namespace svrsqp::solver
