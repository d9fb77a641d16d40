#pragma once

#include <vector>

#include "expression/curvature.hpp"
#include "expression/rows.hpp"
#include "expression/sweep.hpp"

namespace svrsqp::expression {

/// Rows that run their stages at each call, with first derivatives in reverse mode.
class NonlinearRows final : public Rows {
 public:
  NonlinearRows(std::vector<Stage> stages, bool is_quadratic, Index dimension, Index widest_block);

  void evaluate(const Vector& x, Index first, Vector& values) override;
  void add_jacobian(const Vector& x, Index first, Matrix& jacobian) override;
  void add_curvature(const Vector& x, Index first, const Vector& multipliers, Matrix& hessian) override;
  std::optional<double> lipschitz() const override;

 private:
  void add_gradient_of_totals(const Vector& x, double* gradient);

  bool is_quadratic_;
  Index dimension_;
  std::vector<Sweep> sweeps_;
  Vector totals_;
  Vector total_adjoints_;
  Curvature curvature_;
};

}  // namespace svrsqp::expression
