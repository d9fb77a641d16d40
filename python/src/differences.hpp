#pragma once

#include <svrsqp/problem.hpp>

namespace svrsqp::python {

/// The step for a variable at this value. It balances the error of the formulas, h², with rounding's, ε / h.
double difference_step(double value);

/// Writes the Jacobian of `function`, which has `values` at x, by differences of second order. They are
/// central where the problem's bounds and the function's domain allow it, and otherwise one-sided.
void differentiate(const ConstraintFunction& function, const Vector& x, const Vector& values,
                   const Problem& problem, Matrix& jacobian);

}  // namespace svrsqp::python
