#pragma once

#include <optional>
#include <svrsqp/sum_constraints.hpp>
#include <vector>

#include "solver/automatic/term_sampler.hpp"

namespace svrsqp::solver {

/// The blocks of constraints that are sums over the terms, and which terms they read. Until `begin`, they
/// read all, and nothing is counted.
class SumBlocks {
 public:
  SumBlocks() = default;
  SumBlocks(const SumBlocks&) = delete;
  SumBlocks& operator=(const SumBlocks&) = delete;
  ~SumBlocks() { read_all(); }

  /// Keeps the block if it is such a sum.
  void consider(Constraints& block);
  bool empty() const { return blocks_.empty(); }

  /// True if each exact evaluation reads all the terms. A linear block needs to do that only once.
  bool take_passes() const;

  void begin(Objective& objective, std::uint64_t seed);
  double terms_read() const;

  /// Makes x, the point of a snapshot, the anchor of estimates, and reads a new batch drawn by its scores.
  void anchor_at(const Vector& x, const Vector& scores);

  /// Reads the batch that the objective does, so that the errors of both are those of one Lagrangian.
  void read(const Batch& batch);
  void read_own_batch();

  /// Makes the next own batches larger, and in the end all the terms. Their errors may be what spoils the
  /// steps.
  void grow_own_batch() { batch_size_ *= 2; }
  void read_all() noexcept;

 private:
  double total_read() const;

  std::vector<SumConstraints*> blocks_;
  std::optional<TermSampler> sampler_;
  double batch_size_ = 0;
  double largest_batch_ = 0;
  bool has_own_batch_ = false;
  double read_before_ = 0;
  Vector anchor_;
};

}  // namespace svrsqp::solver
