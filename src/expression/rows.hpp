#pragma once

#include <optional>
#include <svrsqp/types.hpp>

namespace svrsqp::expression {

/// The rows of one comparison. They start at row `first` of the arguments, which hold those of a whole chain.
class Rows {
 public:
  virtual ~Rows() = default;
  virtual void evaluate(const Vector& x, Index first, Vector& values) = 0;
  virtual void add_jacobian(const Vector& x, Index first, Matrix& jacobian) = 0;
  virtual void add_curvature(const Vector& x, Index first, const Vector& multipliers, Matrix& hessian) = 0;
  virtual std::optional<double> lipschitz() const = 0;
};

}  // namespace svrsqp::expression
