#include <cmath>

#include "kernels/losses.hpp"

namespace svrsqp::kernels {

// In units of μ, with e = η − y, S = s₊ + s₋ and q = (e + δ) s₋ − (e − δ) s₊:
//
//     slope = 2eδ / S,    curvature = q / (2 s₊ s₋),    loss = (2e · slope + δS + asinh q) / 4 − a constant.
//
// Beyond the corners q is a difference of nearly equal terms, and equals 4eδ over their sum.
double smoothed_huber_loss(const LossBlock& block, double threshold, double width) {
  const double delta = threshold / width;
  const double centre = std::sqrt(1 + delta * delta);
  const double least = 2 * delta * centre + std::asinh(2 * delta * centre);
  double sum = 0;
  for (Size k = 0; k < block.count; ++k) {
    const double e = (block.eta[k] - block.targets[k]) / width;
    const double above = std::sqrt((e + delta) * (e + delta) + 1);
    const double below = std::sqrt((e - delta) * (e - delta) + 1);
    const double slope = 2 * e * delta / (above + below);
    const double q = std::abs(e) <= delta ? (e + delta) * below - (e - delta) * above
                                          : 4 * e * delta / ((e + delta) * below + (e - delta) * above);
    const double loss = width * width * (2 * e * slope + delta * (above + below) + std::asinh(q) - least) / 4;
    block.slopes[k] = width * slope;
    block.curvatures[k] = q / (2 * above * below);
    if (block.losses != nullptr) block.losses[k] = loss;
    sum += loss;
  }
  return sum;
}

}  // namespace svrsqp::kernels
