#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <svrsqp/problem.hpp>
#include <svrsqp/result.hpp>

// The one place where what users' functions return is checked.
namespace svrsqp::solver {

class ConstraintStack;

/// For each row: +1 at its upper limit, −1 at its lower, and else 0. Empty means all 0.
using Sides = std::vector<std::int8_t>;

/// An iterate, with all that is known there.
struct Point {
  Vector x;
  double objective = undefined;  ///< With the L1 term, which the gradient leaves out
  Vector gradient;
  Vector residuals;  ///< c(x), less the limit of each equality
  Sides held;        ///< The rows that the step to this point aimed at, which count as active

  Point(Vector start, Index constraints)
      : x(std::move(start)),
        gradient(Vector::Constant(x.size(), undefined)),
        residuals(Vector::Constant(constraints, undefined)) {}
};

/// A wrong size is a mistake in the caller's program, so these throw std::invalid_argument.
void require_size(const Vector& vector, Index size, std::string_view what);
void require_size(const Matrix& matrix, Index rows, Index columns, std::string_view what);
void require_valid(const Problem& problem);

bool all_finite(const double* values, Index count);
inline bool all_finite(const Vector& vector) { return all_finite(vector.data(), vector.size()); }

/// Sets the point's objective and gradient from a snapshot at its x.
void take_snapshot(Objective& objective, Point& point);

/// Adds the Hessian of the mean of all terms, without listing them all at once.
void add_mean_curvature(Objective& objective, const Vector& x, Matrix& hessian);

/// Names the first number that is not finite in the point or in the constraints' latest Jacobian, if there is
/// one.
std::string first_fault(const Point& point, const ConstraintStack& constraints);

}  // namespace svrsqp::solver
