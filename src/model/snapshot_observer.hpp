#pragma once

#include <svrsqp/types.hpp>

#include "kernels/rows.hpp"

namespace svrsqp::model {

/// Work that shares a snapshot's pass, so that it finds each block of rows in the cache.
class SnapshotObserver {
 public:
  virtual ~SnapshotObserver() = default;

  virtual void begin_snapshot(const Vector& x, int parts) = 0;

  /// `eta` holds the block's linear predictors. Parts run in parallel, and must not throw.
  virtual void observe(int part, const kernels::Selection& block, const double* eta) = 0;

  virtual void end_snapshot() = 0;
};

}  // namespace svrsqp::model
