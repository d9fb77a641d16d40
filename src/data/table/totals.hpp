#pragma once

#include <string>
#include <vector>

#include "data/table/table.hpp"
#include "data/value_scans.hpp"

// Finds rows that hold the totals of the others, as spreadsheets and pivot tables add them.
namespace svrsqp::data {

/// Some complete rows, added up.
struct RowSums {
  Index rows = 0;
  std::string place{};         ///< Of the first
  std::vector<double> sums{};  ///< By column; 0 where it is text or ignored

  void add(const RowSums& later);

  static void fields(auto& self, auto& archive) { archive(self.rows, self.place, self.sums); }
};

/// The rows that may be totals.
struct TotalCandidates {
  std::vector<RowSums> ends{};  ///< The first two rows and the last two, each once
  RowSums labelled{};           ///< With a level such as "Total"

  /// Adds the chunk's rows to `rows`, and keeps only the ends of those.
  static void note_ends(const Chunk& chunk, std::vector<Index>& rows);
  void add_ends(const TablePiece& piece, std::span<const Index> rows, const Table& table);
  void add_labelled(Chunk& chunk, const TablePiece& piece, const Table& table);
  void add(const TotalCandidates& later);

  static void fields(auto& self, auto& archive) { archive(self.ends, self.labelled); }
};

/// Sets each column's `total_labels`.
void find_total_labels(Table& table);

/// A warning if some candidates add up to the other rows, or else empty. `columns` describe all complete
/// rows.
std::string totals_warning(const Table& table, const TotalCandidates& candidates,
                           std::span<const ValueStatistics> columns, Index rows);

}  // namespace svrsqp::data
