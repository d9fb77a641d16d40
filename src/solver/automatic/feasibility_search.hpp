#pragma once

#include "solver/automatic/restoration.hpp"
#include "solver/monitor.hpp"
#include "solver/sampling.hpp"

namespace svrsqp::solver {

/// Looks for a feasible point, and is the only judge of whether there is none. It costs no epochs, unless
/// some constraints are sums over the terms.
class FeasibilitySearch {
 public:
  FeasibilitySearch(Frame& frame, Restoration& restoration, const Monitor& monitor, std::uint64_t seed);

  /// Moves a copy of the frame's point to the least violation found, setting its x and residuals. The ending
  /// says why that is not zero. The stack's Jacobian is left elsewhere.
  std::optional<Ending> run(Point& point);

  /// Notes a feasible point. From then on no search can fail, since it can fall back on that point.
  void witness(const Vector& x) {
    if (!has_witness()) witness_ = x;
  }
  bool has_witness() const { return witness_.size() > 0; }

 private:
  enum class Outcome { feasible, stationary, unfinished };

  std::optional<Ending> search(Point& point);
  bool try_shortcuts(Point& point);
  Outcome minimize(Point& point);
  Outcome minimize_with_restarts(Point& best);
  Outcome minimize_sparingly(Point& best);
  bool place_restart(int number, const Vector& best, Random& random, Point& point);
  Ending explain(Outcome outcome, const Point& point);
  std::string conflict(const Point& point) const;
  std::string remedy(const Point& point) const;

  Frame& frame_;
  Restoration& restoration_;
  const Monitor& monitor_;
  std::uint64_t seed_;
  Vector start_;
  Vector witness_;
  std::string fault_;  // What was not finite, if no restart has found the constraints defined
};

}  // namespace svrsqp::solver
