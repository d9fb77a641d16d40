#pragma once

#include <utility>

#include "solver/automatic/units.hpp"
#include "solver/evaluation.hpp"

namespace svrsqp::solver {

/// A move towards the constraints.
struct NormalStep {
  Vector coordinates;    ///< In an orthonormal basis that the geometry chooses
  double remaining = 0;  ///< The violation of the linearised constraints after it
  bool capped = false;   ///< True if the radius shortened it
};

/// The constraints linearised at one point, in scaled variables.
class Geometry {
 public:
  virtual ~Geometry() = default;

  /// False if the Jacobian at x is not finite. A constant one is worked on once.
  virtual bool move_to(const Vector& x) = 0;

  /// The length of each row of J · diag(unit).
  virtual Vector row_lengths() const = 0;

  /// The shortest step that best removes the violation, within the radius. Where J is nearly singular the
  /// radius turns it towards steepest descent on the violation, as in Levenberg's method.
  virtual void normal_step(const Vector& residuals, double radius, NormalStep& step) = 0;

  /// Moves x by the step with these coordinates.
  virtual void add_step(const Vector& coordinates, Vector& x) = 0;

  /// Finds the multipliers that leave the least of the point's gradient, and that remainder, scaled.
  virtual void reduce(const Point& point, Vector& reduced_gradient, Vector& multipliers) = 0;
};

}  // namespace svrsqp::solver
