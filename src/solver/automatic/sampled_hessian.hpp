#pragma once

#include <svrsqp/options.hpp>

#include "solver/automatic/curvature_model.hpp"
#include "solver/automatic/dense_system.hpp"
#include "solver/automatic/root_control.hpp"
#include "solver/automatic/sample_size.hpp"
#include "solver/automatic/term_sampler.hpp"

namespace svrsqp::solver {

/// H is the Hessian of the Lagrangian on a scored sample of the terms, damped. It is kept, with its factors,
/// for as long as the curvature holds still. Where the steps of a linear model run along collinear columns,
/// it comes from a QR factorisation of the rows in place of their Gram matrix.
class SampledHessian final : public CurvatureModel {
 public:
  /// `survey` is kept up to date with the current iterate by the caller.
  SampledHessian(Objective& objective, const ObjectiveTraits& traits, const Survey& survey,
                 const Frame& frame, const Options& options);

  bool prepare(const Frame& frame, double normal_length) override;
  void solve(const Frame& frame, Plan& plan) override;
  bool solve_undamped(const Frame& frame, double noise, Plan& plan) override;
  bool is_factorized_from_rows() const override { return root_.size() > 0; }
  void learn(const Frame& frame, const StepReport& report) override;
  bool fall_back() override;
  bool is_near_minimum() const override;

  DenseSystem& system() { return *system_; }

  /// True if H is exact and plain steps converge fast, so that batches could only add noise.
  bool is_newton() const { return size_.is_all() && contraction_ < 0.2; }

  /// True if the curvature held still over the last step.
  bool is_settled() const { return settled_; }

 private:
  bool has_drifted() const;
  void sample(const Frame& frame);
  Vector damping(const Frame& frame, double reach) const;
  Vector unseen_curvature(const Frame& frame) const;
  Vector known_curvature(const Frame& frame) const;
  bool has_lost_curvature(const Frame& frame, const Plan& plan) const;
  bool has_missed_gradient(const Frame& frame, const Plan& plan) const;
  bool resample(const Frame& frame, double normal_length);
  bool renew_factors(const Frame& frame, const Vector& shift);
  bool factorize(const Frame& frame, const Vector& shift, double before);
  void adapt_reach(const Frame& frame, const StepReport& report);
  double decrement(const Frame& frame);

  Objective& objective_;
  LinearModel* model_;  // Or null
  const Survey& survey_;
  SampleSize size_;
  TermSampler sampler_;
  std::unique_ptr<DenseSystem> system_;
  Matrix hessian_;   // With a root, it holds the constraints' curvature alone
  Matrix root_;      // Of the objective's curvature, or empty
  Vector diagonal_;  // Of the objective's curvature on the sample
  Vector shift_;     // What the latest factors add to H
  RootControl root_control_;
  bool is_collinear_ = false;
  double objective_unit_;
  Vector sampled_diagonal_;  // The survey's diagonal when the sample was taken
  Vector shares_;            // Of each variable's curvature that no other variable has too
  bool stale_ = true;
  bool is_reusable_ = false;  // Though the constraints are curved
  bool settled_ = false;
  double reach_ = 0;      // Damping keeps the step along the constraints within this length
  double decrement_ = 0;  // √(rᵀH⁻¹r) for the reduced gradient r
  double first_decrement_ = 0;
  double contraction_ = 0;
  Vector previous_x_;
};

}  // namespace svrsqp::solver
