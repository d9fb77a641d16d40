#pragma once

#include "solver/automatic/inner_loop.hpp"
#include "solver/automatic/sampled_hessian.hpp"

namespace svrsqp::solver {

/// Algorithm 1's inner loop under a Newton-like H. The first step uses the exact gradient, and step s moves
/// along the constraints by about 1/s of its length, which averages the batches' noise.
class AveragingLoop final : public InnerLoop {
 public:
  AveragingLoop(Objective& objective, const Survey& survey, Frame& frame, const Descent& descent,
                SampledHessian& model, Monitor& monitor, std::uint64_t seed);

  bool propose(Vector& x) override;
  void learn(const SearchResult& result) override;

 private:
  bool would_pay();
  void linearize_at(const Vector& x, const Batch& batch);

  Objective& objective_;
  const Survey& survey_;
  Frame& frame_;
  const Descent& descent_;
  SampledHessian& model_;
  Monitor& monitor_;
  TermSampler sampler_;
  double terms_;
  double drawn_;  // The terms in all batches of one outer iteration
  int batches_;
  int rest_ = 0;  // Outer iterations to sit out, after a proposal failed
  int failures_ = 0;
  Vector gradient_;
  Vector residuals_;
  Vector step_;
};

}  // namespace svrsqp::solver
