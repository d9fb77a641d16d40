#pragma once

#include <span>
#include <string>
#include <vector>

#include "data/table/column_reader.hpp"
#include "data/table/layout.hpp"
#include "data/table/record.hpp"

namespace svrsqp::data {

/// The rows of one file's table.
class TableReader {
 public:
  TableReader(LineReader& lines, const FileFormat& format, const Expectation& expected);

  const TableLayout& layout() const { return layout_; }

  /// Adds up to `most_rows` rows to the columns, which are found by name, and returns their count. It also
  /// stops once it has passed `most_bytes` of text.
  Index read(std::span<ColumnReader> columns, RowOrigins& origins, Index most_rows, std::size_t most_bytes);

  /// Rejects the header, or the first row if there is none.
  [[noreturn]] void fail(std::string_view cause) const { lines_->fail_at(layout_.first_line, cause); }

 private:
  std::vector<std::size_t> locate(std::span<const ColumnReader> columns) const;
  bool next_row();
  void complete_row();

  LineReader* lines_;
  TableLayout layout_;
  Record record_;
  std::int64_t line_ = 0;  // Where the row starts
};

}  // namespace svrsqp::data
