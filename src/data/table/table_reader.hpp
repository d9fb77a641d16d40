#pragma once

#include <limits>
#include <span>
#include <string>
#include <vector>

#include "data/row_origins.hpp"
#include "data/table/column_reader.hpp"
#include "data/table/layout.hpp"
#include "data/table/record.hpp"

namespace svrsqp::data {

/// The rows of one file's table.
class TableReader {
 public:
  /// `file` is its number among the data's files.
  TableReader(LineReader& lines, TableLayout layout, std::size_t file = 0);

  /// Its decimal marks are as the rows so far have left them.
  const TableLayout& layout() const { return layout_; }
  void set_decimals(std::vector<DecimalMark> decimals) { layout_.decimals = std::move(decimals); }

  /// Finds the columns by name, for `read` to add to.
  void attach(std::span<ColumnReader> columns);

  /// Reads up to `most_rows` rows, and returns their count. It also stops once it has passed `most_bytes`.
  Index read(RowOrigins& origins, Index most_rows = std::numeric_limits<Index>::max(),
             std::size_t most_bytes = std::numeric_limits<std::size_t>::max());

  /// Rejects the header, or the first row if there is none.
  [[noreturn]] void fail(std::string_view cause) const { lines_->fail_at(layout_.first_line, cause); }

 private:
  bool next_row();
  void complete_row();

  LineReader* lines_;
  TableLayout layout_;
  Record record_;
  Place place_;  // Where the row starts
  std::span<ColumnReader> columns_;
  std::vector<std::size_t> fields_;  // For each of those
};

}  // namespace svrsqp::data
