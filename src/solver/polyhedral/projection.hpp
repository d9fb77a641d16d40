#pragma once

#include <vector>

#include "solver/limits.hpp"

namespace svrsqp::solver {

/// Minimise ½‖z − point‖² + k(z) subject to limits on Az, where k acts on each variable alone.
struct ProjectionProblem {
  /// What the intervals of `variables` mean.
  enum class Kind {
    box,    ///< k holds z within them
    slopes  ///< k is piecewise linear, with one kink at 0 and these slopes on its two sides
  };

  const Vector& point;
  Kind kind;
  const Limits& variables;
  const Limits& rows;

  /// A row is met if it is this near its limit, or within rounding.
  double tolerance = 0;

  /// If given, row i may miss its limits by r, at a cost of r² / (2 softness_i).
  const Vector* softness = nullptr;
};

/// Solves such problems for a matrix with rows of unit length, in O(mn + m²) memory.
///
/// For given multipliers y each z_j has a closed form, so the dual is a piecewise quadratic in m variables.
/// An active-set Newton method minimises it. A slight proximal term makes dependent rows harmless.
class Projection {
 public:
  Projection(const Matrix& a, int threads) : a_(a), threads_(threads) {}

  /// Says that the matrix has changed.
  void forget() { factored_rows_.clear(); }

  /// `multipliers` arrives as a guess. Each is ≥ 0 at an upper limit, ≤ 0 at a lower one, and else 0.
  void solve(const ProjectionProblem& problem, Vector& multipliers, Vector& z);

 private:
  struct Slope {
    double value;
    double growth;
  };

  void start();
  void set_z();
  double measure_gaps();
  bool choose_working_rows(bool may_grow);
  void form_gram();
  void factorize(const std::vector<Index>& positions);
  void find_direction();
  bool follow_direction();
  Slope slope_at(double t, double first_slope, double regular_growth) const;
  double minimize_along(double first_slope, double longest) const;
  double gap(Index row, double value, double side) const;
  double softness(Index row) const { return problem_->softness == nullptr ? 0 : (*problem_->softness)[row]; }
  double regularization(Index row) const;
  bool is_equality(Index row) const { return problem_->rows.lower[row] == problem_->rows.upper[row]; }

  const Matrix& a_;
  int threads_;

  // The solve in progress.
  const ProjectionProblem* problem_ = nullptr;
  Vector y_;
  Vector shifted_;  // point − Aᵀy
  Vector z_;
  std::vector<Index> free_;  // The variables that move with y
  Vector sides_;             // +1 for a row that works at its upper limit, −1 at its lower
  Vector gaps_;              // Minus the dual's gradient
  double tolerance_ = 0;
  std::vector<Index> working_;
  Vector direction_;  // In y
  Vector pull_;       // Aᵀ direction

  // A Aᵀ on the working rows and free variables, kept while they stay the same.
  std::vector<Index> factored_rows_;
  std::vector<Index> factored_variables_;
  Vector gram_;
  Vector free_squares_;  // Its diagonal, by row of A, to which the proximal term is in proportion
  Vector factor_;
  Vector factored_diagonal_;  // The regularisation in `factor_`, if that covers all working rows
};

}  // namespace svrsqp::solver
