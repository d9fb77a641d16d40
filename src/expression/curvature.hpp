#pragma once

#include <span>
#include <vector>

#include "expression/sweep.hpp"

namespace svrsqp::expression {

/// One entry of a sparse vector. Entries with the same index add up.
struct Entry {
  Index index;
  double value;
};

/// Where a Hessian goes.
class HessianSink {
 public:
  virtual ~HessianSink() = default;

  /// Adds `value` to entry (i, j), and again to entry (j, i).
  virtual void add(Index i, Index j, double value) = 0;

  /// Announces so many units of work. A sink that declines them is left with an incomplete Hessian.
  virtual bool affords(Index /*work*/) { return true; }
};

/// Exact second derivatives, at a cost that follows their sparsity.
///
/// The Hessian of a formula is the sum, over its steps y = op(a, b), of
///
///     ȳ (y_aa ∇a ∇aᵀ + y_ab (∇a ∇bᵀ + ∇b ∇aᵀ) + y_bb ∇b ∇bᵀ),
///
/// where ȳ is the step's adjoint. Within a stage, the total of stage k counts as one more variable, of index
/// -k, so these gradients stay short. The terms that involve it wait for stage k, which puts the total's
/// gradient in its place.
///
/// The sparse vectors grow on the first call and are reused after it.
class Curvature {
 public:
  /// Adds Σ weights[i] ∇²c_{first_row + i}(x) to `sink`.
  void add(std::span<Sweep> sweeps, const Vector& x, Index first_row, std::span<const double> weights,
           HessianSink& sink);

 private:
  void add_block(Sweep& sweep, Index begin, Index count, bool keep_gradient);
  void add_element(const Sweep& sweep, Index element, Index lane);
  void add_step(const Operation& op, const Slopes& slope, const Bends& bend, double adjoint);
  void substitute_total(Index stage);
  void add_outer(std::span<const Entry> u, std::span<const Entry> v, double weight);

  HessianSink* sink_ = nullptr;
  Vector totals_;
  Vector total_adjoints_;
  std::vector<Entry> stack_;                 // The gradients of the operands not yet used, end to end
  std::vector<Index> starts_;                // Where each step's gradient starts in the stack
  std::vector<Entry> gradient_;              // Of the current stage's total
  std::vector<std::vector<Entry>> waiting_;  // For each stage k, the r in e₋ₖ rᵀ + r e₋ₖᵀ
};

}  // namespace svrsqp::expression
