#pragma once

#include <memory>
#include <string>
#include <svrsqp/constraints.hpp>
#include <vector>

#include "solver/limits.hpp"
#include "solver/sum_blocks.hpp"

namespace svrsqp::solver {

/// All blocks of constraints as one function, with one dense Jacobian. Its residuals are c(x) − offsets,
/// where an equality's offset is its limit and an inequality's is 0.
class ConstraintStack {
 public:
  struct Block {
    Constraints* source;
    Index first;
    Index first_stated;  // Among the rows of all the problem's blocks
    Index count;
    bool linear;
    Vector values;
    Matrix jacobian;  // Scratch, unless this block is the only one
  };

  /// Throws std::invalid_argument for limits that no number lies within, and for a Jacobian too large
  /// to hold.
  /// With `include`, it holds only the blocks that this accepts, whose rows keep their names.
  ConstraintStack(const std::vector<std::shared_ptr<Constraints>>& blocks, Index dimension,
                  bool (*include)(const Constraints& block) = nullptr);

  Index count() const { return offsets_.size(); }
  bool is_linear() const { return linear_; }
  bool is_linear(Index row) const { return block_of(row).linear; }
  bool has_inequalities() const { return has_inequalities_; }
  const Vector& offsets() const { return offsets_; }

  /// The limits on the residuals: those in force, and those that the problem states.
  const Limits& limits() const { return limits_; }
  const Limits& stated_limits() const { return stated_limits_; }

  /// Puts the limits of each curved row its margin outside the stated ones. Equalities become narrow bands.
  void widen(const Vector& margins);

  /// Puts other limits in force, for a correction that aims at them. A second call undoes the first.
  void swap_limits(Limits& other) { std::swap(limits_, other); }

  /// How far each residual is beyond its limits.
  Vector excess(const Vector& residuals) const {
    return has_inequalities_ ? limits_.excess(residuals) : residuals;
  }

  /// How far the worst residual is beyond its stated limits.
  double feasibility(const Vector& residuals) const;

  /// How far a residual is from its nearer limit, on either side.
  double slack(Index row, double residual) const;

  /// The rounding error of a residual. The Jacobian must be at x.
  double rounding(Index row, const Vector& x, double residual) const;

  /// The size of a row's terms that its Jacobian does not show, or 0.
  double cancelling_terms(Index row) const;

  /// Σ_i |y_i J_ij| for each variable j, with the latest Jacobian.
  Vector pull_magnitudes(const Vector& multipliers) const;

  const std::vector<Block>& blocks() const { return blocks_; }
  SumBlocks& sums() { return sums_; }
  const SumBlocks& sums() const { return sums_; }

  /// A row's name for messages.
  std::string name(Index row) const;

  void evaluate(const Vector& x, Vector& residuals);

  /// Brings `jacobian` to x. False if it is constant, and known already.
  bool update_jacobian(const Vector& x);
  const Matrix& jacobian() const { return jacobian_; }
  bool jacobian_is_finite() const { return jacobian_is_finite_; }

 private:
  const Block& block_of(Index row) const;

  std::vector<Block> blocks_;
  SumBlocks sums_;
  Vector offsets_;
  Limits limits_;
  Limits stated_limits_;
  bool has_inequalities_ = false;
  Matrix jacobian_;
  bool linear_ = true;
  bool jacobian_is_known_ = false;
  bool jacobian_is_finite_ = true;
};

}  // namespace svrsqp::solver
