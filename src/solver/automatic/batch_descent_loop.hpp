#pragma once

#include "solver/automatic/inner_loop.hpp"
#include "solver/automatic/term_sampler.hpp"

namespace svrsqp::solver {

/// The inner loop under a quasi-Newton H. It keeps one batch I for all its steps, which descend on
///
///     f_I(x) + (g₀ − ∇f_I(x₀))ᵀ(x − x₀).
///
/// That function's gradient is the estimate (2.3), and it is deterministic, so each step has a line search
/// and gives BFGS an exact pair. When the next snapshot does not confirm the predicted gain, the loop takes
/// fewer steps, and then a larger batch.
class BatchDescentLoop final : public InnerLoop, private Evaluator {
 public:
  BatchDescentLoop(Objective& objective, Frame& frame, Descent& descent, Monitor& monitor, Index batch_size,
                   std::uint64_t seed);

  bool propose(Vector& x) override;
  void learn(const SearchResult& result) override;

 private:
  static constexpr Index fewest_steps = 4;

  std::optional<Ending> evaluate(Point& point) override;
  Batch draw();

  Objective& objective_;
  Frame& frame_;
  Descent& descent_;
  Monitor& monitor_;
  UniformSampler sampler_;
  TermSampler divided_sampler_;
  Index batch_size_;
  Index steps_ = fewest_steps;
  Batch batch_;
  Point anchor_;
  Vector correction_;  // g₀ − ∇f_I(x₀)
  double offset_ = 0;  // f(x₀) − f_I(x₀)
  double predicted_change_ = 0;
  double previous_error_ = 0;   // The reduced gradient's length at x₀
  double predicted_error_ = 0;  // And at the proposal, on the batch
  int noisy_rounds_ = 0;
};

}  // namespace svrsqp::solver
