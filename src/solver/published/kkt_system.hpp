#pragma once

#include <Eigen/LU>
#include <optional>
#include <svrsqp/problem.hpp>

#include "solver/constraint_stack.hpp"
#include "solver/monitor.hpp"
#include "solver/row_space.hpp"

namespace svrsqp::solver {

/// The solution of (3.2), with the scalars that the step rules need.
struct Direction {
  Vector d;
  double squared_norm = 0;  ///< ‖d‖²
  double curvature = 0;     ///< dᵀHd
  double c_dot_y = 0;       ///< cᵀy = gᵀd + dᵀHd, free of that sum's cancellation near feasibility
  double violation = 0;     ///< ‖c‖₁

  double slope() const { return c_dot_y - curvature; }  ///< gᵀd
};

/// [H Jᵀ; J 0] [d; y] = −[g; c]    (3.2)
///
/// With J = RQ and w = R⁻¹c, this is [H Qᵀ; Q 0] [d; z] = −[g; w], and cᵀy = wᵀz.
class KktSystem {
 public:
  KktSystem(const Problem& problem, ConstraintStack& constraints);

  /// Brings J and H to x, and factorises what changed. Gives the reason if there is no step from x.
  std::optional<Ending> update(const Vector& x);

  void solve(const Vector& gradient, const Vector& residuals, Direction& direction);

 private:
  std::optional<Ending> update_metric(const Vector& x, bool jacobian_changed);

  const Problem& problem_;
  ConstraintStack& constraints_;
  RowSpace rows_;
  bool factorized_ = false;
  Vector normal_;  // w
  Vector dual_;    // z

  // Only for a caller's H.
  Matrix metric_;
  Matrix factorized_metric_;
  double metric_size_ = 1;
  Eigen::MatrixXd system_;
  Eigen::PartialPivLU<Eigen::MatrixXd> factors_;
  Vector right_side_;
  Vector solution_;
};

}  // namespace svrsqp::solver
