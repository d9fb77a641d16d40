#pragma once

#include "solver/automatic/curvature_model.hpp"
#include "solver/automatic/pair_memory.hpp"

namespace svrsqp::solver {

/// H is an L-BFGS matrix on the null space of Q, kept as a few pairs of vectors: O(n) memory beside Q.
/// With no pairs at all it is a multiple of I.
class LimitedMemory final : public CurvatureModel {
 public:
  LimitedMemory(Index dimension, Index pairs) : memory_(dimension, pairs) {}

  bool prepare(const Frame& frame, double normal_length) override;
  void solve(const Frame& frame, Plan& plan) override;
  void learn(const Frame& frame, const StepReport& report) override;
  bool fall_back() override;

 private:
  PairMemory memory_;
  double inverse_size_ = 0;  // H⁻¹ before any pair is this times I; 0 until it is chosen
  bool has_learnt_ = false;
  Vector previous_x_;
  Vector previous_gradient_;
  Vector s_;
  Vector y_;
};

/// The L-BFGS model that suits the frame's geometry.
std::unique_ptr<CurvatureModel> make_limited_memory(const Frame& frame, Index pairs);

}  // namespace svrsqp::solver
