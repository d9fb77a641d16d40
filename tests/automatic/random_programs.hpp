#pragma once

#include <cstdint>
#include <svrsqp/problem.hpp>

namespace svrsqp::testing {

/// A feasible convex problem with a random mix of bounds, L1 weights, linear rows and a ball. Many limits
/// meet in one point, and rows repeat, add up and oppose each other. The seed also picks the kind of
/// objective: a logistic model, or a quadratic with gradients only, which may be singular.
Problem random_program(std::uint64_t seed, Index fewest_variables, Index most_variables);

}  // namespace svrsqp::testing
