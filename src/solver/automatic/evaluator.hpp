#pragma once

#include <optional>

#include "solver/monitor.hpp"

namespace svrsqp::solver {

/// The function that a descent works on: the objective itself, or a batch's stand-in for it.
class Evaluator {
 public:
  virtual ~Evaluator() = default;

  /// Sets the point's objective and gradient, and charges for them. Gives the reason if the run must stop
  /// first.
  virtual std::optional<Ending> evaluate(Point& point) = 0;

  /// Says that the point last evaluated is the new iterate.
  virtual void accept(const Point& /*point*/) {}
};

}  // namespace svrsqp::solver
