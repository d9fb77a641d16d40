#pragma once

#include <svrsqp/types.hpp>

#include "kernels/rows.hpp"

namespace svrsqp::model {

struct Piece;

/// Work that shares a snapshot's pass, so that it finds each block of rows in the cache. It hears of things
/// in this order, and must not talk to other ranks meanwhile.
class SnapshotObserver {
 public:
  virtual ~SnapshotObserver() = default;

  /// Returns false to hear no more of this pass.
  virtual bool begin_pass(const Vector& x) = 0;

  virtual void enter(const Piece& piece) = 0;
  virtual void begin_sweep(int parts) = 0;

  /// `eta` holds the block's linear predictors. Parts run in parallel, and must not throw.
  virtual void observe(int part, const kernels::Selection& block, const double* eta) = 0;

  virtual void end_sweep() = 0;
  virtual void end_pass(const Vector& x) = 0;
};

}  // namespace svrsqp::model
