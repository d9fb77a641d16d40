#include "solver/published/step_size.hpp"

#include <algorithm>

namespace svrsqp::solver {
namespace {

// α = α̂ if α̂ < 1;  α̃ if α̃ > 1;  else 1    (3.13)
double choose_step(double alpha_hat, double alpha_tilde) {
  if (alpha_hat < 1) return alpha_hat;
  return alpha_tilde > 1 ? alpha_tilde : 1;
}

}  // namespace

// τ_trial = ∞ if gᵀd + q ≤ 0, else (1 − σ)‖c‖₁ / (gᵀd + q), with q = max(dᵀHd, 0)    (3.7)
// if τ > τ_trial:  τ = (1 − ε_τ) τ_trial                                               (3.8)
double next_merit_parameter(double tau, const Direction& direction, const Options& options) {
  const double denominator = direction.curvature >= 0 ? direction.c_dot_y : direction.slope();
  if (denominator <= 0) return tau;
  const double trial = (1 - options.sigma) * direction.violation / denominator;
  return tau > trial ? (1 - options.merit_reduction) * trial : tau;
}

double model_reduction(double tau, const Direction& direction) {
  return -tau * direction.slope() + direction.violation;
}

// α̂ = β min(Δl / (M‖d‖²), α_u)    (3.11)
// α̃ = α̂ − 4‖c‖₁ / (M‖d‖²)         (3.12)
double adaptive_step_size(double tau, double lipschitz, const Direction& direction, const Options& options) {
  const double scale = lipschitz * direction.squared_norm;
  const double alpha_hat =
      options.beta * std::min(options.step_limit, model_reduction(tau, direction) / scale);
  return choose_step(alpha_hat, alpha_hat - 4 * direction.violation / scale);
}

// Δq = −τ (gᵀd + q/2) + ‖c‖₁
// ξ_trial = Δq / (τ‖d‖²);  if ξ > ξ_trial:  ξ = (1 − ε_ξ) ξ_trial
// α̂ = βΔq / (M‖d‖²) and α̃ = α̂ − 4‖c‖₁ / (M‖d‖²), both clamped to [βξτ/M, βξτ/M + θβ²]
double stochastic_step_size(double tau, double lipschitz, const Direction& direction, const Options& options,
                            double& xi) {
  const double reduction = model_reduction(tau, direction) - tau * std::max(direction.curvature, 0.0) / 2;
  const double trial = reduction / (tau * direction.squared_norm);
  if (xi > trial) xi = (1 - options.ratio_reduction) * trial;

  const double scale = lipschitz * direction.squared_norm;
  const double alpha_hat = options.beta * reduction / scale;
  const double alpha_tilde = alpha_hat - 4 * direction.violation / scale;
  const double lowest = options.beta * xi * tau / lipschitz;
  const double highest = lowest + options.theta * options.beta * options.beta;
  return choose_step(std::clamp(alpha_hat, lowest, highest), std::clamp(alpha_tilde, lowest, highest));
}

}  // namespace svrsqp::solver
