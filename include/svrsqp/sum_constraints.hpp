#pragma once

#include <svrsqp/constraints.hpp>
#include <svrsqp/objective.hpp>

namespace svrsqp {

/// Constraints that are sums over the objective's terms, so that an exact evaluation is a pass over the data.
///
/// The default method asks for exact values at the objective's snapshots, whose pass they can share, and
/// otherwise only while it searches for a feasible point. In between, it makes do with estimates.
class SVRSQP_API SumConstraints : public Constraints {
 public:
  /// From now on, values, Jacobians and curvature may be estimates that read only the batch, which stays
  /// valid until the next call. Values and Jacobians must remain exact at `anchor`, which is the point of a
  /// snapshot, and at the point of the latest snapshot.
  virtual void estimate_from(const Vector& anchor, const Batch& batch) = 0;

  /// From now on, all is exact, as it is before and after a solve.
  virtual void stop_estimating() noexcept = 0;

  /// How many terms have been read so far for values and Jacobians, outside the objective's snapshots.
  /// They count in the epochs.
  virtual double terms_read() const = 0;
};

}  // namespace svrsqp
