#pragma once

#include <memory>
#include <optional>

#include "solver/automatic/frame.hpp"
#include "solver/automatic/plan.hpp"

namespace svrsqp::solver {

/// What an inner step knows at its point x.
struct Estimate {
  const Vector& x;
  const Vector& gradient;   ///< Of the Lagrangian, scaled
  double share;             ///< How much of the step along the constraints to take
  const Vector* residuals;  ///< c(x), if the constraints are curved
  double reach;             ///< The longest step across them that the snapshot's Jacobian serves for
};

/// The SQP subproblem for a dense H: a linear system under equalities, and else a quadratic program.
class DenseSystem {
 public:
  virtual ~DenseSystem() = default;

  /// Takes diag(unit) · H · diag(unit) + diag(shift), reading H's upper triangle. Where that is not positive
  /// definite along the constraints, a multiple of I is added too. False if H is not finite.
  virtual bool factorize(const Frame& frame, const Matrix& hessian, const Vector& unit,
                         const Vector& shift) = 0;

  /// Takes H = rootᵀ root, in scaled variables. False if it is not finite.
  virtual bool factorize_root(const Frame& frame, Matrix root) = 0;

  /// Completes the plan, whose normal step is given.
  virtual void solve(const Frame& frame, Plan& plan) = 0;

  /// rᵀH⁻¹r for the frame's reduced gradient r.
  virtual double squared_decrement(const Frame& frame) = 0;

  /// An inner step, after `solve`. Returns its dᵀHd, or nothing if the constraints are out of reach.
  virtual std::optional<double> refine(const Frame& frame, const Estimate& estimate, Vector& step) = 0;
};

std::unique_ptr<DenseSystem> make_dense_system(const Frame& frame);

}  // namespace svrsqp::solver
