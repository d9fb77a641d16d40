#pragma once

#include "data/assembly.hpp"
#include "data/table/cleaning.hpp"
#include "data/table/placement.hpp"

namespace svrsqp::data {

/// Where each column of a table goes, once the census of all its rows is known.
class TablePlan {
 public:
  /// Cleans the table, and describes its data set in `storage`. Throws InputError.
  TablePlan(Table table, const RowCensus& census, const ColumnRoles& roles, Dataset::Storage& storage);

  /// The non-zero entries in the rows of a census, and the most that one row can have.
  Index entries(const RowCensus& census) const;
  Index most_entries_per_row() const { return std::ssize(features_); }

  /// The columns that `place` reads.
  std::span<const std::size_t> columns_for(Detail detail) const { return wanted_[static_cast<int>(detail)]; }

  void place(const TablePiece& piece, Detail detail, PlacedRows& rows, RowCursor& cursor) const;

 private:
  void plan_columns(const Table& table, const RowCensus& census, const ColumnRoles& roles,
                    Dataset::Storage& storage);
  void plan_layout(const RowCensus& census, Dataset::Storage& storage);
  void list_wanted_columns();

  void place_targets(Chunk& chunk, PlacedRows& rows, Index row) const;
  void place_features(Chunk& chunk, PlacedRows& rows, RowCursor& cursor) const;

  /// A column's numbers, or the codes of its kept levels.
  template <class T>
  void copy_column(Chunk& chunk, std::size_t column, T* values) const;

  RoleColumns roles_;
  std::vector<KeptLevels> levels_;  // For each column; the names are moved to the storage
  std::vector<bool> is_text_;
  std::vector<std::size_t> with_gaps_;
  std::vector<std::size_t> others_;  // Those of DatasetExtras
  std::vector<Placement> features_;
  std::array<std::vector<std::size_t>, 3> wanted_;
  Layout layout_ = Layout::dense;
  Index width_ = 0;
  std::optional<RecordCoder> coder_;
};

}  // namespace svrsqp::data
