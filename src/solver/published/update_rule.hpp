#pragma once

#include <memory>
#include <optional>
#include <svrsqp/options.hpp>
#include <svrsqp/problem.hpp>

#include "solver/constraint_stack.hpp"
#include "solver/monitor.hpp"
#include "solver/published/lipschitz.hpp"

namespace svrsqp::solver {

/// How a published method moves x, given an estimate of the gradient.
class UpdateRule {
 public:
  virtual ~UpdateRule() = default;

  /// Takes one step, and writes its α and τ to `measures`. If there is no step, x stays and the reason is
  /// given.
  virtual std::optional<Ending> step(const Vector& gradient, Vector& x, Measures& measures) = 0;

  /// Writes the parameters that the steps have adapted.
  virtual void update(PublishedState& /*state*/) const {}
};

std::unique_ptr<UpdateRule> make_update_rule(const Problem& problem, const Options& options,
                                             ConstraintStack& constraints, const PublishedState& state);

}  // namespace svrsqp::solver
