#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <svrsqp/types.hpp>

namespace svrsqp {

/// A block of constraints lower ≤ c(x) ≤ upper. Unless `limits` says otherwise they are equalities c(x) = 0.
///
/// Outputs arrive with the right size. A NaN or an infinity says that c is undefined at x. An exception
/// passes through `solve` to its caller.
class SVRSQP_API Constraints {
 public:
  virtual ~Constraints() = default;

  /// m, the number of rows in this block.
  virtual Index count() const = 0;

  /// Writes c(x).
  virtual void evaluate(const Vector& x, Vector& values) = 0;

  /// Writes the m × n Jacobian at x. The matrix arrives filled with zeros.
  virtual void jacobian(const Vector& x, Matrix& jacobian) = 0;

  /// Writes each row's limits. Both arrive filled with zeros. An infinity stands for no limit.
  virtual void limits(Vector& lower, Vector& upper) const;

  /// True if the Jacobian is constant. It is then evaluated and factorised once.
  virtual bool is_linear() const;

  /// Adds Σ multipliers[i] ∇²c_i(x) to the n × n `hessian` and returns true, or returns false if it is
  /// unknown.
  virtual bool add_curvature(const Vector& x, const Vector& multipliers, Matrix& hessian);

  /// This block's share of Γ: the sum over its rows of the Lipschitz constants of their gradients, if known.
  virtual std::optional<double> lipschitz() const;

  /// What messages call a row. Empty means "constraint k", counting the rows of all blocks from 1.
  virtual std::string name(Index row) const;
};

/// The equalities a · x = b, one for each row of `a`.
SVRSQP_API std::shared_ptr<Constraints> linear_equalities(Matrix a, Vector b);

/// The inequalities lower ≤ a · x ≤ upper, one for each row of `a`. An infinity stands for no limit.
SVRSQP_API std::shared_ptr<Constraints> linear_inequalities(Matrix a, Vector lower, Vector upper);

using ConstraintFunction = std::function<void(const Vector& x, Vector& values)>;
using JacobianFunction = std::function<void(const Vector& x, Matrix& jacobian)>;

/// The `count` equalities c(x) = 0.
SVRSQP_API std::shared_ptr<Constraints> equalities(Index count, ConstraintFunction values,
                                                   JacobianFunction jacobian);

/// The inequalities lower ≤ c(x) ≤ upper. An infinity stands for no limit.
SVRSQP_API std::shared_ptr<Constraints> inequalities(Vector lower, Vector upper, ConstraintFunction values,
                                                     JacobianFunction jacobian);

}  // namespace svrsqp
