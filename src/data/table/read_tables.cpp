#include "data/table/read_tables.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <limits>
#include <svrsqp/error.hpp>

#include "data/table/make_dataset.hpp"
#include "data/table/table_reader.hpp"
#include "data/text.hpp"

namespace svrsqp::data {
namespace {

/// Decides from the first file which columns are read, and how.
std::vector<ColumnReader> plan_columns(const TableReader& reader, const InputFiles& files, Table& table) {
  const TableLayout& layout = reader.layout();
  const ColumnRoles& roles = files.options().roles;
  if (const std::string fault = role_fault(layout.names, roles); !fault.empty()) {
    const bool unnamed = layout.header.empty() && files.options().format.columns.empty();
    reader.fail(fault + (unnamed ? ". The file has no header; --columns gives names" : ""));
  }
  if (files.options().features) reader.fail("--features is for LIBSVM files, but this is a table");
  table.names = layout.names;
  table.summary.format = layout.description;
  for (std::size_t k = 0; k < layout.index_columns; ++k) {
    table.summary.columns_dropped.push_back(fmt::format("column {} (an unnamed index)", k + 1));
  }

  // Pages that are reserved but never written cost nothing.
  constexpr std::int64_t most_bytes = std::int64_t{1} << 30;
  const Index expected_rows =
      std::min(files.total_bytes(), most_bytes) / static_cast<Index>(layout.bytes_per_row) * 9 / 8;
  const NameIndex index(layout.names);
  const std::vector<ColumnUse> uses = column_uses(layout.names, roles);
  std::vector<ColumnReader> columns;
  for (std::size_t k = 0; k < uses.size(); ++k) {
    if (index.is_repeated(layout.names[k])) continue;  // It is ignored, and no name could find it.
    auto kind = uses[k].categorical ? ColumnReader::Kind::text : ColumnReader::Kind::detect;
    if (uses[k].role == ColumnUse::Role::modifier) kind = ColumnReader::Kind::numbers;
    columns.emplace_back(layout.names[k], kind, uses[k].role == ColumnUse::Role::ignored, expected_rows);
    table.uses.push_back(uses[k]);
  }
  return columns;
}

void require_same_columns(const TableReader& reader, const Table& table) {
  const NameIndex first_file(table.names);
  const NameIndex this_file(reader.layout().names);
  for (const std::string& name : table.names) {
    if (!this_file.has(name)) reader.fail(this_file.fault(name));
  }
  for (const std::string& name : reader.layout().names) {
    if (!first_file.has(name)) reader.fail(fmt::format("column {} is not in the first file", excerpt(name)));
  }
}

}  // namespace

Dataset read_tables(InputFiles& files) {
  const ReadOptions& options = files.options();
  Table table;
  std::vector<ColumnReader> columns;
  Expectation expected{.names = names_in(options.roles)};
  do {
    if (!columns.empty() && !files.holds_table(true)) {
      throw InputError(
          fmt::format("{}: this is LIBSVM, but the first file is a table", files.lines().name()));
    }
    TableReader reader(files.lines(), options.format, expected);
    if (columns.empty()) {
      columns = plan_columns(reader, files, table);
      expected = {.names = table.names, .order = table.names};
    }
    require_same_columns(reader, table);
    const Index rows = reader.read(columns, table.origins, std::numeric_limits<Index>::max(),
                                   std::numeric_limits<std::size_t>::max());
    if (rows == 0) reject_empty(files.lines());
    std::ranges::copy(reader.layout().warnings, std::back_inserter(table.summary.warnings));
  } while (files.open_next());

  for (ColumnReader& column : columns) {
    if (column.given_up()) {
      table.not_kept.push_back(column.name());
      table.uses.erase(table.uses.begin() + std::ssize(table.columns));
    } else {
      table.columns.push_back(std::move(column).finish(table.origins, table.summary.warnings));
    }
  }
  columns.clear();
  return to_dataset(std::move(table), options.roles);
}

}  // namespace svrsqp::data
