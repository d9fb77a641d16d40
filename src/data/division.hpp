#pragma once

#include <cstdint>
#include <functional>
#include <svrsqp/dataset.hpp>

#include "distributed/ranks.hpp"

namespace svrsqp::data {

/// A piece is a whole Dataset of at least one row, with the columns, levels, labels and column magnitudes of
/// all the data. It has weights or offsets if all the data has, and its weights may all be 0.
using PieceVisitor = std::function<void(const Dataset& piece)>;

/// What a visitor needs of a piece. Less may be quicker to read.
enum class Detail {
  targets,  ///< Its targets, weights, offsets and origins
  rows,     ///< Also its features, for a Design
  columns,  ///< Also its names and schema, and all that Dataset::column finds
};

/// How a data set's rows are spread over ranks, and over pieces that are read one at a time.
struct Division {
  distributed::Ranks ranks{};
  Index rows = 0;       ///< Of all ranks. Rows are numbered rank after rank
  Index entries = 0;    ///< Likewise
  Index own_rows = 0;   ///< It may be 0
  Index first_row = 0;  ///< The number of this rank's first

  /// False if this rank's rows stay in memory, as one piece. Otherwise each visit reads them from a file, a
  /// piece must not be kept after its visit, and `memory` is the bytes that a solve may spend on keeping
  /// rows.
  bool is_streamed = false;
  std::int64_t memory = 0;

  /// Visits this rank's pieces in order; they are the same each time. It is not collective, and may throw.
  std::function<void(Detail detail, const PieceVisitor& visit)> for_each_piece{};
};

/// A data set that is whole in memory is its own single piece.
Division division_of(const Dataset& data);

}  // namespace svrsqp::data
