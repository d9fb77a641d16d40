#pragma once

#include "kernels/rows.hpp"

namespace svrsqp::kernels {

/// The most rows that a loss kernel takes at once.
inline constexpr Size block_rows = 256;

/// Rows for a loss kernel. It writes each one's first and second derivative in η, and its loss too unless
/// `losses` is null.
struct LossBlock {
  Size count;
  const double* eta;
  const double* targets;
  double* slopes;
  double* curvatures;
  double* losses = nullptr;
};

/// Returns the sum of the losses. It is NaN if any η is not finite, and +∞ or NaN if an exponential
/// overflows.
using LossKernel = double (*)(const LossBlock& block, double parameter);

/// log(1 + exp(−yη)), for y = ±1.
double logistic_loss(const LossBlock& block, double /*unused*/);

/// r²/2, with r = y − η.
double squared_loss(const LossBlock& block, double /*unused*/);

/// r²/2 up to |r| = δ, and δ(|r| − δ/2) beyond.
double huber_loss(const LossBlock& block, double threshold);

/// Huber's loss with its two corners rounded over a width μ > 0, so that every row has curvature. Its slope
/// is (s₊ − s₋)/2, where s± = √((η − y ± δ)² + μ²).
double smoothed_huber_loss(const LossBlock& block, double threshold, double width);

/// exp(η) − yη
double poisson_loss(const LossBlock& block, double /*unused*/);

/// y exp(−η) + η
double gamma_loss(const LossBlock& block, double /*unused*/);

/// exp((2 − p)η)/(2 − p) + y exp((1 − p)η)/(p − 1), for 1 < p < 2.
double tweedie_loss(const LossBlock& block, double power);

/// Multiplies a kernel's outputs, which must include the losses, by the rows' weights, and returns the new
/// sum. A row of weight 0 gives 0, even if its loss overflowed.
double weigh_losses(const LossBlock& block, const double* weights);

/// A kernel with its parameter.
struct RowLoss {
  LossKernel kernel;
  double parameter = 0;
  double smoothing =
      0;  ///< If above 0, the kernel is Huber's, and this is the width of `smoothed_huber_loss`

  /// Null weights are all 1.
  double operator()(LossBlock block, const double* weights = nullptr) const {
    if (weights == nullptr) return unweighted(block);
    double losses[block_rows];
    if (block.losses == nullptr) block.losses = losses;
    unweighted(block);
    return weigh_losses(block, weights);
  }

 private:
  double unweighted(const LossBlock& block) const {
    return smoothing > 0 ? smoothed_huber_loss(block, parameter, smoothing) : kernel(block, parameter);
  }
};

}  // namespace svrsqp::kernels
