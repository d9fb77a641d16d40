#pragma once

#include <functional>

#include "checks.hpp"

namespace svrsqp::testing {

/// A kind of logistic problem. Each leads the method to another model of the curvature.
struct Shape {
  const char* name;
  Index distinct_rows;
  Index columns;
  bool built_in;  ///< Or else a user's objective, with gradients only
};

inline constexpr Shape moderate_model{"moderate_model", 2000, 10, true};
inline constexpr Shape wide_model{"wide_model", 400, 3000, true};
inline constexpr Shape small_user{"small_user", 300, 10, false};
inline constexpr Shape large_user{"large_user", 200, 600, false};

inline void PrintTo(const Shape& shape, std::ostream* out) { *out << shape.name; }

/// Seeded data of a shape, with ten entries a row. Columns 0 and 1 are full and column 2 is all ones. Each
/// row comes three times, with both labels, so there is a minimiser even with no penalty.
struct Sample {
  explicit Sample(const Shape& kind);

  /// The logistic loss with no intercept. A user's objective declares its columns' sizes only if asked.
  std::shared_ptr<Objective> objective(double l2, bool declare_scales = false) const;

  /// With a penalty that makes the solution unique.
  Problem problem(std::vector<std::shared_ptr<Constraints>> constraints = {}) const;

  /// Replaces each stored entry.
  void change(const std::function<double(Index row, Index column, double value)>& entry);

  Vector predictions(const Vector& x) const;

  Shape shape;
  SparseRows features;
  Vector labels;
};

/// A test that runs on every shape.
class EveryShape : public ::testing::TestWithParam<Shape> {
 protected:
  Sample sample{GetParam()};
  Index n = GetParam().columns;
  RandomData random{7};
};

/// Σ x_j = total.
std::shared_ptr<Constraints> sum_is(double total, Index n);

/// ‖x‖² = target, with no hooks.
std::shared_ptr<Constraints> squared_norm_is(double target);

/// The same constraints, without the promise that they are linear.
std::shared_ptr<Constraints> as_lambdas(const std::shared_ptr<Constraints>& block);

}  // namespace svrsqp::testing
