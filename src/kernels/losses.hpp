#pragma once

#include "kernels/rows.hpp"

namespace svrsqp::kernels {

/// The most rows that a loss kernel takes at once.
inline constexpr Size block_rows = 256;

/// Writes each row's first and second derivative in η, and its loss too unless `losses` is null. Returns the
/// sum of the losses, which is NaN if any η is not finite.
using LossKernel = double (*)(const double* eta, const double* targets, Size count, double* slopes,
                              double* curvatures, double* losses);

/// log(1 + exp(−yη)), for y = ±1.
double logistic_loss(const double* eta, const double* targets, Size count, double* slopes, double* curvatures,
                     double* losses);

}  // namespace svrsqp::kernels
