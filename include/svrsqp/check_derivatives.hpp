#pragma once

#include <string>
#include <svrsqp/problem.hpp>

namespace svrsqp {

struct DerivativeCheck {
  bool passed = true;
  double largest_error = 0;  ///< Relative, after allowing for the differences' own error
  std::string message;       ///< Names the worst entry, with both values
};

/// Compares the gradient and the Jacobian at x with central differences, and the objective's hooks with its
/// `evaluate`. It costs 4n passes over the terms. Up to n = 500 it also compares the survey's diagonal and
/// each `add_curvature` with differences of the gradients, in 4n more.
SVRSQP_API DerivativeCheck check_derivatives(const Problem& problem, const Vector& x,
                                             double tolerance = 1e-6);

}  // namespace svrsqp
