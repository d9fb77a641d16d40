#pragma once

#include "solver/automatic/curvature_model.hpp"
#include "solver/automatic/pair_memory.hpp"
#include "solver/polyhedral/active_set.hpp"

namespace svrsqp::solver {

/// L-BFGS on the current face, with each step projected back onto that face: O(n) memory beside the rows.
class ProjectedMemory final : public CurvatureModel, private FaceModel {
 public:
  ProjectedMemory(Index dimension, Index pairs) : dimension_(dimension), memory_(dimension, pairs) {}

  bool prepare(const Frame& frame, double normal_length) override;
  void solve(const Frame& frame, Plan& plan) override { method_.solve(frame, plan); }
  void learn(const Frame& frame, const StepReport& report) override;
  bool fall_back() override;

 private:
  bool prepare(const FaceSpace& /*space*/) override { return true; }
  double solve(const FaceSpace& space, const Vector& gradient, const Vector& normal, Vector& step) override;
  bool multiply(const Vector& /*v*/, Vector& /*product*/) override { return false; }
  void keep_along_face(Vector& v);

  Index dimension_;
  PairMemory memory_;
  ActiveSet method_{*this};
  int threads_ = 1;
  double inverse_size_ = 0;
  bool has_learnt_ = false;
  Vector previous_x_;
  Vector previous_gradient_;  // Of the smooth Lagrangian
  Vector previous_multipliers_;
  Vector s_;
  Vector y_;
  Vector packed_;
};

}  // namespace svrsqp::solver
