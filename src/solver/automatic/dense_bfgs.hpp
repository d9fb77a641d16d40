#pragma once

#include "solver/automatic/curvature_model.hpp"
#include "solver/automatic/dense_kkt.hpp"

namespace svrsqp::solver {

/// H is a BFGS matrix of the Lagrangian, with Powell's damping where curvature is small or negative.
class DenseBfgs final : public CurvatureModel {
 public:
  DenseBfgs(Index dimension, Index constraints);

  bool prepare(const Frame& frame, double normal_length) override;
  double solve(const Frame& frame, const Vector& gradient, const Vector& normal, Vector& step) override;
  void learn(const Frame& frame, const StepReport& report) override;
  bool fall_back() override;

 private:
  DenseKkt system_;
  Matrix hessian_;
  Index updates_ = 0;
  Vector ones_;
  Vector zeros_;
  Vector previous_x_;
  Vector previous_gradient_;
  Matrix previous_jacobian_;
};

}  // namespace svrsqp::solver
