#pragma once

#include <functional>
#include <memory>
#include <string>
#include <svrsqp/constraints.hpp>
#include <svrsqp/objective.hpp>
#include <vector>

namespace svrsqp {

/// Minimise the objective subject to every block of constraints.
struct Problem {
  std::shared_ptr<Objective> objective{};
  std::vector<std::shared_ptr<Constraints>> constraints{};

  /// The first iterate. Empty leaves the choice to the method.
  Vector start{};

  /// Bounds on x, with infinities where there is none. Empty means none at all. No function is called outside
  /// them.
  Vector lower{};
  Vector upper{};

  /// What messages call a bound. Without this function, it is "the lower bound on x[j]".
  std::function<std::string(Index variable, bool upper)> bound_name{};

  /// Adds Σ l1[j] |x[j]| to the objective. Each entry is at least 0. Empty means all 0.
  Vector l1{};

  /// Writes the symmetric n × n matrix H of the published SQP methods, before each step. H must be positive
  /// definite on the Jacobian's null space. It arrives as the last call left it, the identity at first, and
  /// is factorised again only when it changes. Without this function H = I, and no n × n matrix exists.
  std::function<void(const Vector& x, Matrix& h)> step_metric{};
};

}  // namespace svrsqp
