#pragma once

#include <svrsqp/problem.hpp>

namespace svrsqp::testing {

struct KktResidual {
  double objective = 0;
  double feasibility = 0;   ///< ‖c − limits‖∞
  double stationarity = 0;  ///< ‖∇f + Jᵀy‖∞
  Vector multipliers;       ///< The y that minimises ‖∇f + Jᵀy‖₂
};

/// The errors at x, from the problem's plain `evaluate` and `jacobian` and Eigen's QR. It shares no code with
/// the solver, and takes no snapshot, so a callback may use it. J may have dependent rows.
KktResidual kkt_residual(const Problem& problem, const Vector& x);

/// The x that minimises ‖Ax − b‖₂, which solves a square system too.
Vector least_squares(const Matrix& a, const Vector& b);

/// ‖a − b‖∞, which is NaN if the sizes differ or an entry is NaN.
double distance(const Vector& a, const Vector& b);

}  // namespace svrsqp::testing
