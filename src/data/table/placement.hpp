#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "data/table/piece.hpp"

// From a table's columns to a data set's rows.
namespace svrsqp::data {

/// Where one feature's values go.
struct Placement {
  static constexpr std::int32_t nowhere = -1;

  Placement(std::size_t source, const Feature& feature, std::int32_t first_place);

  /// Takes the feature's level, or −1, for each level of the column and for a missing value.
  void place_levels(std::span<const std::int32_t> ranks, std::int32_t missing_rank);

  bool is_text() const { return levels > 0; }
  std::int32_t place_of(std::int32_t level) const { return places[level + 1]; }
  std::int32_t rank_of(std::int32_t level) const {
    return std::max(place_of(level) - first + levels - width, 0);
  }

  std::size_t column;  ///< In the pieces
  std::int32_t first;  ///< The data set's columns that it fills
  std::int32_t width;
  std::int32_t levels;               ///< The feature's
  std::vector<std::int32_t> places;  ///< For the column's levels, with the missing one first
  bool is_in_every_row = false;      ///< It saves counting
};

struct SparseTarget {
  std::int64_t* ends = nullptr;  ///< For the chunk's rows
  std::int32_t* indices = nullptr;
  double* values = nullptr;  ///< Null for a pattern
};

/// Writes the entries that are not 0 from `entry` on, and returns their end. No number must be missing.
Index place_sparse(Chunk& chunk, std::span<const Placement> features, Index entry,
                   const SparseTarget& target);

void place_dense(Chunk& chunk, std::span<const Placement> features, Index width, double* rows);

}  // namespace svrsqp::data
