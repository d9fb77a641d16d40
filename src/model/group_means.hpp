#pragma once

#include <vector>

#include "expression/groups.hpp"
#include "model/row_predictor.hpp"

namespace svrsqp::model {

/// Adds up Σ w_i u_i / W and Σ w_i v_i (a_i, 1) / W over each group's rows, for any u and v. The w_i are the
/// rows' weights, and W is the group's share of their total.
class GroupMeans {
 public:
  /// The objective must outlive this.
  GroupMeans(const LinearObjective& objective, std::vector<expression::Members> groups);

  Index count() const { return std::ssize(groups_); }

  /// Σ factors[k] w_i / W over the groups k that row i is in.
  double combine(Index row, const Vector& factors) const;

  /// Starts sums over so many rows, in so many parts.
  void start(Index rows, int parts);

  /// The form in which the sums read the rows.
  const kernels::Rows& rows() const { return *rows_; }

  void add(int part, const kernels::Selection& block, const BlockValues& u, const BlockValues& v);

  /// Writes an entry of `values` and a row of `gradients` for each group, times `factor`.
  void finish(double factor, Vector& values, Matrix& gradients);

 private:
  /// One thread's sums for one group. The scalars are long so that no number of blocks costs digits.
  struct alignas(64) Sums {
    long double u = 0;
    long double v = 0;
    Vector rows;
  };

  const LinearObjective& objective_;
  std::vector<expression::Members> groups_;
  Vector shares_;
  const kernels::Rows* rows_ = nullptr;
  std::vector<Sums> sums_;  // Part after part
  int parts_ = 0;
};

}  // namespace svrsqp::model
