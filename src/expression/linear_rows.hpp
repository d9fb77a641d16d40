#pragma once

#include <vector>

#include "expression/rows.hpp"
#include "expression/stage.hpp"

namespace svrsqp::expression {

/// Rows that each hold one variable: row i = weight · (x[first + i] − root).
struct SingleVariables {
  Index first;
  double weight;
  double root;
};

/// Sparse rows, stored as runs of equal weights so that sum(coef) takes no more room than x1:
///
///     row i = constant + Σ_shared weight · (x[first] + … + x[first + length - 1]) + Σ_diagonal weight ·
///     x[first + i]
class LinearRows final : public Rows {
 public:
  /// The stages must be those of an expression of degree 1 or 0.
  explicit LinearRows(const std::vector<Stage>& stages);

  bool has_variables() const { return !shared_.empty() || !diagonal_.empty(); }
  bool is_finite() const;
  std::optional<SingleVariables> single_variables() const;

  void evaluate(const Vector& x, Index first, Vector& values) override;
  void add_jacobian(const Vector& x, Index first, Matrix& jacobian) override;
  void add_curvature(const Vector&, Index, const Vector&, Matrix&) override {}
  std::optional<double> lipschitz() const override { return 0; }

 private:
  struct Run {
    Index first;
    Index length;
    double weight;
  };

  static void merge(std::vector<Run>& runs);

  Index count_;
  double constant_ = 0;
  std::vector<Run> shared_;
  std::vector<Run> diagonal_;
};

}  // namespace svrsqp::expression
