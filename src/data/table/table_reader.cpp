#include "data/table/table_reader.hpp"

#include <fmt/format.h>

#include "data/limits.hpp"
#include "data/table/roles.hpp"
#include "data/text.hpp"

namespace svrsqp::data {
namespace {

// A call for each field would cost as much as reading it.
[[gnu::flatten]] void add_fields(const Record& record, std::span<const std::size_t> fields,
                                 std::span<ColumnReader> columns) {
  for (std::size_t k = 0; k < columns.size(); ++k) columns[k].add(record[fields[k]]);
}

}  // namespace

TableReader::TableReader(LineReader& lines, TableLayout layout, std::size_t file)
    : lines_(&lines), layout_(std::move(layout)), record_(layout_.separator), place_{file} {}

void TableReader::attach(std::span<ColumnReader> columns) {
  const NameIndex index(layout_.names);
  columns_ = columns;
  fields_.clear();
  for (ColumnReader& column : columns) {
    if (const std::string fault = index.fault(column.name()); !fault.empty()) fail(fault);
    const std::size_t position = index.position(column.name());
    column.start_file(layout_.decimals[position], place_);
    fields_.push_back(layout_.index_columns + position);
  }
}

Index TableReader::read(RowOrigins& origins, Index most_rows, std::size_t most_bytes) {
  origins.start_file(lines_->name());
  Index rows = 0;
  for (std::size_t bytes = 0; rows < most_rows && bytes < most_bytes && next_row(); ++rows) {
    origins.add_rows(place_.line);
    add_fields(record_, fields_, columns_);
    if (constexpr Index stretch = 16384; (rows + 1) % stretch == 0) {
      for (ColumnReader& column : columns_) column.expect(stretch);
    }
    bytes += record_.text().size();
  }
  for (std::size_t k = 0; k < columns_.size(); ++k) {
    layout_.decimals[fields_[k] - layout_.index_columns] = columns_[k].decimal();
  }
  return rows;
}

bool TableReader::next_row() {
  const std::size_t width = layout_.width();
  for (std::string_view line; lines_->next_row(line);) {
    place_.line = lines_->line_number();
    if (!record_.start(line)) complete_row();
    if (width == 1 && record_.text() == "\"\"")
      return true;  // How pandas keeps a missing value from being an empty row
    if (record_.is_blank_from(0)) continue;
    if (layout_.header_has_words && record_.text() == layout_.header) continue;  // Files were joined.
    if (record_.size() == width || (record_.size() > width && record_.is_blank_from(width))) return true;
    constexpr std::string_view dos_end_of_file = "\x1a";
    if (record_.text().starts_with("# ") || record_.text() == dos_end_of_file) continue;
    lines_->fail_at(place_.line,
                    fmt::format("the row has {} field{}, but the table has {} columns: {}", record_.size(),
                                record_.size() == 1 ? "" : "s", width, excerpt(record_.text())));
  }
  return false;
}

void TableReader::complete_row() {
  for (std::string_view line; lines_->next(line) && record_.text().size() <= max_line_bytes;) {
    if (!record_.resume(line)) continue;
    if (!record_.has_stray_quote()) return;
    break;  // The quote that seemed to close the field opens another.
  }
  lines_->fail_at(place_.line, "a quote opens here and is never closed");
}

}  // namespace svrsqp::data
