#pragma once

#include "solver/automatic/curvature_model.hpp"
#include "solver/automatic/dense_system.hpp"

namespace svrsqp::solver {

/// H is a BFGS matrix of the Lagrangian, with Powell's damping where curvature is small or negative.
class DenseBfgs final : public CurvatureModel {
 public:
  explicit DenseBfgs(const Frame& frame);

  bool prepare(const Frame& frame, double normal_length) override;
  void solve(const Frame& frame, Plan& plan) override { system_->solve(frame, plan); }
  void learn(const Frame& frame, const StepReport& report) override;
  bool fall_back() override;

 private:
  std::unique_ptr<DenseSystem> system_;
  Matrix hessian_;
  Index updates_ = 0;
  Vector ones_;
  Vector zeros_;
  Vector previous_x_;
  Vector previous_gradient_;
  Matrix previous_jacobian_;
};

}  // namespace svrsqp::solver
