#pragma once

#include <svrsqp/types.hpp>

namespace svrsqp::solver {

/// The inverse of an L-BFGS matrix, kept as its latest pairs of steps s and gradient changes y.
class PairMemory {
 public:
  PairMemory(Index dimension, Index pairs);

  /// step = −H⁻¹ gradient, where H⁻¹ before any pair is `inverse_size` times I.
  void descend(const Vector& gradient, double inverse_size, int threads, Vector& step) const;

  void remember(const Vector& s, const Vector& y, int threads);
  void clear();

 private:
  Index slot(Index age) const { return (newest_ + capacity_ - age) % capacity_; }

  Index capacity_;
  Matrix pairs_;     // Rows 2k and 2k + 1 are the s and y of slot k
  Matrix products_;  // Each row of `pairs_` times each y
  Index stored_ = 0;
  Index newest_ = -1;
};

}  // namespace svrsqp::solver
