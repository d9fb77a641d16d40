#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "expression/stage.hpp"

namespace svrsqp::expression {

/// Runs a stage forwards and backwards, on a block of its elements at a time. Each step is a loop over the
/// block, and the workspace stays in cache however long the vector is.
class Sweep {
 public:
  Sweep(Stage stage, Index widest_block);

  const std::vector<Operation>& steps() const { return stage_.steps; }
  Index size() const { return stage_.size; }
  Index width() const { return width_; }

  /// Makes elements [begin, begin + count) the current block, and computes the value of each step there.
  void forward(const Vector& x, const Vector& totals, Index begin, Index count);

  /// Computes the derivative of Σ seedsᵢ · resultᵢ over the current block with respect to each step.
  void backward();

  std::span<const double> results() const { return {values(last()), static_cast<std::size_t>(count_)}; }
  std::span<double> seeds() { return {&adjoints_[last() * width_], static_cast<std::size_t>(count_)}; }
  const double* values(Index step) const { return &values_[step * width_]; }
  const double* adjoints(Index step) const { return &adjoints_[step * width_]; }

  /// Adds the derivatives of the block's elements [from, from + count) with respect to x to `gradient`, and
  /// with respect to the totals to `total_adjoints`.
  void gather(Index from, Index count, double* gradient, Vector& total_adjoints) const;

 private:
  Index last() const { return std::ssize(stage_.steps) - 1; }

  Stage stage_;
  Index width_;
  Index begin_ = 0;
  Index count_ = 0;
  std::vector<double> values_;  // A row of width_ for each step
  std::vector<double> adjoints_;
};

/// Computes the totals of all stages but the first.
void compute_totals(std::span<Sweep> sweeps, const Vector& x, Vector& totals);

}  // namespace svrsqp::expression
