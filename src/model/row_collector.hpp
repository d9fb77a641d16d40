#pragma once

#include <span>

#include "model/terms.hpp"

namespace svrsqp::model {

/// Copies chosen rows out of the pieces that pass by in order.
class RowCollector {
 public:
  /// The rows are in rising order, and must outlive this.
  RowCollector(std::span<const Index> rows, const Dataset& data);

  /// The memory that a collected row takes in a solve, on average.
  static double bytes_per_row(const Dataset& data);

  void take_from(const Piece& piece);

  /// The rows' features, targets and offsets. Their weights, which may all be 0, stay apart.
  Dataset finish();
  Vector take_weights() { return std::move(weights_); }

 private:
  void copy_features(const Design& design, Index row);

  std::span<const Index> rows_;
  Index taken_ = 0;
  Matrix dense_;  // Empty if the rows are sparse
  SparseRows sparse_;
  Vector targets_;
  Vector weights_;
  Vector offsets_;
};

}  // namespace svrsqp::model
