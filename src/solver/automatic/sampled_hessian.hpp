#pragma once

#include <svrsqp/objective.hpp>

#include "solver/automatic/curvature_model.hpp"
#include "solver/automatic/dense_kkt.hpp"
#include "solver/automatic/scored_sampler.hpp"

namespace svrsqp::solver {

/// H is the Hessian of the Lagrangian on a scored sample of the terms. The sample grows, up to all of them,
/// when steps disappoint.
class SampledHessian final : public CurvatureModel {
 public:
  /// `survey` is kept up to date with the current iterate by the caller.
  SampledHessian(Objective& objective, const ObjectiveTraits& traits, const Survey& survey, Index constraints,
                 std::uint64_t seed);

  bool prepare(const Frame& frame) override;
  double solve(const Frame& frame, const Vector& gradient, const Vector& normal, Vector& step) override;
  void learn(const Frame& frame, const StepReport& report) override;
  bool fall_back() override;

  bool is_exact() const { return 2 * sample_size_ > terms_; }

 private:
  bool is_current() const;
  void sample(const Vector& x);
  Vector damping(const Frame& frame) const;
  double decrement(const Frame& frame);

  Objective& objective_;
  const Survey& survey_;
  double terms_;
  ScoredSampler sampler_;
  DenseKkt system_;
  double sample_size_;
  Matrix hessian_;
  Vector sampled_diagonal_;  // The survey's diagonal when the sample was taken
  bool stale_ = true;
  double reach_ = 0;  // Damping keeps the step along the constraints within this length
  double uniform_damping_ = 0;
  double decrement_ = 0;
  double first_decrement_ = 0;
  Vector previous_x_;
  Vector no_normal_;
  Vector work_;
};

}  // namespace svrsqp::solver
