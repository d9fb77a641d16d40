#include "data/table/table_reader.hpp"

#include <fmt/format.h>

#include "data/limits.hpp"
#include "data/table/roles.hpp"
#include "data/text.hpp"

namespace svrsqp::data {

TableReader::TableReader(LineReader& lines, const FileFormat& format, const Expectation& expected)
    : lines_(&lines), layout_(detect_layout(lines, format, expected)), record_(layout_.separator) {}

std::vector<std::size_t> TableReader::locate(std::span<const ColumnReader> columns) const {
  const NameIndex index(layout_.names);
  std::vector<std::size_t> positions;
  for (const ColumnReader& column : columns) {
    if (const std::string fault = index.fault(column.name()); !fault.empty()) fail(fault);
    positions.push_back(index.position(column.name()));
  }
  return positions;
}

Index TableReader::read(std::span<ColumnReader> columns, RowOrigins& origins, Index most_rows,
                        std::size_t most_bytes) {
  std::vector<std::size_t> fields = locate(columns);
  for (std::size_t k = 0; k < columns.size(); ++k) {
    columns[k].start_file(layout_.decimals[fields[k]]);
    fields[k] += layout_.index_columns;
  }
  origins.start_file(lines_->name());
  Index rows = 0;
  for (std::size_t bytes = 0; rows < most_rows && bytes < most_bytes && next_row(); ++rows) {
    origins.add_row(line_);
    for (std::size_t k = 0; k < columns.size(); ++k) columns[k].add(record_[fields[k]]);
    bytes += record_.text().size();
  }
  for (std::size_t k = 0; k < columns.size(); ++k) {
    layout_.decimals[fields[k] - layout_.index_columns] = columns[k].decimal();
  }
  return rows;
}

bool TableReader::next_row() {
  const std::size_t width = layout_.width();
  for (std::string_view line; lines_->next(line);) {
    line_ = lines_->line_number();
    if (!record_.start(line)) complete_row();
    if (width == 1 && record_.text() == "\"\"")
      return true;  // How pandas keeps a missing value from being an empty row
    if (record_.is_blank_from(0)) continue;
    if (layout_.header_has_words && record_.text() == layout_.header) continue;  // Files were joined.
    if (record_.size() == width || (record_.size() > width && record_.is_blank_from(width))) return true;
    constexpr std::string_view dos_end_of_file = "\x1a";
    if (record_.text().starts_with("# ") || record_.text() == dos_end_of_file) continue;
    lines_->fail_at(line_,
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
  lines_->fail_at(line_, "a quote opens here and is never closed");
}

}  // namespace svrsqp::data
