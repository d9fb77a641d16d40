#pragma once

#include <optional>

#include "solver/automatic/frame.hpp"
#include "solver/monitor.hpp"
#include "solver/sampling.hpp"

namespace svrsqp::solver {

/// Moves that reduce the violation alone. They read no terms, so they cost no epochs.
class Restoration {
 public:
  Restoration(Frame& frame, const Monitor& monitor, double tol, std::uint64_t seed);

  /// Newton steps from x towards c = `target`, no longer than `reach` in all. This is the second-order
  /// correction that lets a long step follow curved constraints. `residuals` is c(x), before and after.
  void correct(const Vector& target, double reach, Vector& x, Vector& residuals);

  /// Minimises the violation from the frame's point, with a few restarts. x ends at the least violation
  /// found; the ending says why that is not zero.
  std::optional<Ending> restore(Vector& x, Vector& residuals);

  /// True if each residual is within tol or within its rounding error. The stack's Jacobian must be at x.
  bool is_feasible(const Vector& x, const Vector& residuals) const;

 private:
  enum class Outcome { feasible, stationary, unfinished };
  Outcome minimize_violation(Vector& x, Vector& residuals);
  bool try_step(Geometry& geometry, const Vector& x);
  Geometry& scratch_geometry();
  std::string conflict(const Vector& residuals) const;

  Frame& frame_;
  const Monitor& monitor_;
  double tol_;
  std::uint64_t seed_;
  std::optional<Geometry> geometry_;  // Linear constraints share the frame's
  NormalStep step_;
  Vector trial_x_;
  Vector trial_residuals_;
};

}  // namespace svrsqp::solver
