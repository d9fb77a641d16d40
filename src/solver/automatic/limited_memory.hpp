#pragma once

#include "solver/automatic/curvature_model.hpp"

namespace svrsqp::solver {

/// H is an L-BFGS matrix on the null space of Q, kept as a few pairs of vectors: O(n) memory beside Q.
/// With no pairs at all it is a multiple of I.
class LimitedMemory final : public CurvatureModel {
 public:
  LimitedMemory(Index dimension, Index pairs);

  bool prepare(const Frame& frame, double normal_length) override;
  double solve(const Frame& frame, const Vector& gradient, const Vector& normal, Vector& step) override;
  void learn(const Frame& frame, const StepReport& report) override;
  bool fall_back() override;

 private:
  Index slot(Index age) const { return (newest_ + capacity_ - age) % capacity_; }
  void remember(const Vector& s, const Vector& y, int threads);

  Index capacity_;
  Matrix pairs_;     // Rows 2k and 2k + 1 are the s and y of slot k
  Matrix products_;  // Each row of `pairs_` times each y
  Index stored_ = 0;
  Index newest_ = -1;
  double inverse_size_ = 0;  // H⁻¹ before any pair is this times I; 0 until it is chosen
  bool has_learnt_ = false;
  Vector previous_x_;
  Vector previous_gradient_;
  Vector s_;
  Vector y_;
};

}  // namespace svrsqp::solver
