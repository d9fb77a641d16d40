#pragma once

#include <memory>
#include <string>
#include <svrsqp/constraints.hpp>
#include <vector>

namespace svrsqp::solver {

/// All blocks of constraints as one function c(x) − limits, with one dense Jacobian.
class ConstraintStack {
 public:
  struct Block {
    Constraints* source;
    Index first;
    Index count;
    bool linear;
    Vector values;
    Matrix jacobian;  // Scratch, unless this block is the only one
  };

  /// Throws std::invalid_argument for limits that are not those of equalities, and for a Jacobian too large
  /// to hold.
  ConstraintStack(const std::vector<std::shared_ptr<Constraints>>& blocks, Index dimension);

  Index count() const { return limits_.size(); }
  bool is_linear() const { return linear_; }
  bool is_linear(Index row) const { return block_of(row).linear; }
  const Vector& limits() const { return limits_; }
  std::vector<Block>& blocks() { return blocks_; }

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
  Vector limits_;
  Matrix jacobian_;
  bool linear_ = true;
  bool jacobian_is_known_ = false;
  bool jacobian_is_finite_ = true;
};

}  // namespace svrsqp::solver
