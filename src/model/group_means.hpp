#pragma once

#include <vector>

#include "expression/groups.hpp"
#include "model/row_predictor.hpp"
#include "model/terms.hpp"

namespace svrsqp::model {

/// For each group, its share W of the total weight of all ranks' rows. It is collective.
Vector group_shares(const Terms& terms, const std::vector<expression::Group>& groups);

/// Adds up Σ w_i u_i / W and Σ w_i v_i (a_i, 1) / W over each group's rows in one piece, for any u and v. The
/// w_i are the rows' weights.
class GroupMeans {
 public:
  /// The piece's objective must outlive any use of this.
  GroupMeans(const Piece& piece, const std::vector<expression::Group>& groups, Vector shares);

  Index count() const { return shares_.size(); }
  LinearObjective& objective() const { return objective_; }

  /// Σ factors[k] w_i / W over the groups k that row i is in.
  double combine(Index row, const Vector& factors) const;

  /// Starts sums over so many rows, in so many parts.
  void start(Index rows, int parts);

  /// The form in which the sums read the rows.
  const kernels::Rows& rows() const { return *rows_; }

  void add(int part, const kernels::Selection& block, const BlockValues& u, const BlockValues& v);

  /// Adds `factor` times the sums to `totals`, which holds for each group that of u and then that of v.
  void finish(double factor, Vector& totals);

 private:
  /// One thread's sums for one group. The scalars are long so that no number of blocks costs digits.
  struct alignas(64) Sums {
    long double u = 0;
    long double v = 0;
    Vector rows;
  };

  LinearObjective& objective_;
  std::vector<expression::Members> groups_;
  Vector shares_;
  const kernels::Rows* rows_ = nullptr;
  std::vector<Sums> sums_;  // Part after part
  int parts_ = 0;
};

}  // namespace svrsqp::model
