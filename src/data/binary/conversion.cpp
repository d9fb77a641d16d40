#include "data/binary/conversion.hpp"

#include <algorithm>
#include <svrsqp/error.hpp>

#include "data/binary/libsvm_block.hpp"
#include "data/binary/table_block.hpp"
#include "data/read_libsvm.hpp"
#include "data/table/column_census.hpp"

namespace svrsqp::data {
namespace {

void convert_libsvm(InputFiles& files, BinaryWriter& writer, BinaryIndex& index, ConversionSummary& summary) {
  const std::optional<Index> features = files.options().features;
  require_no_roles(files.lines().name(), files.options());
  LibsvmParser parser(features);
  LibsvmBlockBuilder block;
  do {
    LineReader& lines = files.lines();
    const Index rows_before = writer.rows();
    files.enter_rows();
    while (parser.next_row(lines)) {
      block.add_row(lines.line_number(), parser.label(), parser.entries());
      if (block.is_full(parser.range().columns())) block.flush(writer, files.file());
    }
    block.flush(writer, files.file());
    files.leave_rows(writer.rows() - rows_before);
  } while (files.open_next());
  index.range = parser.range();
  index.features = features.value_or(0);
  summary.columns = features.value_or(index.range.columns());
  require_features(index.sources.front(), summary.columns);
}

/// Roles may change later, so a column keeps all that it can: its spellings, until they are many.
std::vector<ColumnReader> readers_for(std::span<const ColumnCensus> census, Index block_rows) {
  constexpr Index most_numeric_levels = 1 << 14;
  std::vector<ColumnReader> columns;
  columns.reserve(census.size());
  for (const ColumnCensus& column : census) {
    ColumnRule rule = column.rule();
    if (rule.kind == ColumnRule::Kind::numbers) rule.kind = ColumnRule::Kind::detect;
    columns.emplace_back(column.name(), rule).set_patience(std::min(most_numeric_levels, block_rows / 2));
  }
  return columns;
}

/// Ids and free text would need memory in proportion to the rows.
void limit_spellings(std::span<ColumnReader> columns) {
  constexpr std::size_t most_spellings = 1 << 19;
  constexpr std::int64_t most_bytes = 32 << 20;
  std::size_t spellings = 0;
  std::int64_t bytes = 0;
  for (const ColumnReader& column : columns) {
    if (column.tally().form != ColumnTally::Form::coded) continue;
    spellings += column.tally().spellings.size();
    bytes += column.tally().variety.bytes;
  }
  if (spellings <= most_spellings && bytes <= most_bytes) return;
  for (ColumnReader& column : columns) {
    if (column.rule().kind == ColumnRule::Kind::detect && column.tally().form == ColumnTally::Form::coded &&
        column.tally().has_too_much_text())
      column.stop_coding();
  }
}

/// Finds what a fit would find wrong with the columns. Without a target the roles are yet to come, and may
/// well ignore such a column, so it is only a warning.
void review_columns(std::span<ColumnCensus> census, const BinaryIndex& index,
                    std::vector<std::string>& warnings) {
  for (std::size_t k = 0; k < census.size(); ++k) {
    try {
      const ColumnTally& tally = index.tallies[k];
      if (!census[k].admits(tally))
        throw InputError(index.sources.front() + ": " + storage_fault(census[k].name(), tally));
      census[k].add(tally);
      census[k].settle(index.sources, warnings);
    } catch (const InputError& error) {
      if (!index.stored.roles.target.empty()) throw;
      warnings.emplace_back(error.what());
    }
  }
}

void convert_table(InputFiles& files, BinaryWriter& writer, BinaryIndex& index, ConversionSummary& summary) {
  const TableOpener opener(files, false);
  index.kind = BinaryIndex::Kind::table;
  index.heading = opener.heading();
  index.stored = StoredRoles::of(files.options().roles);
  std::vector<ColumnCensus> census = start_census(index.heading, files.options().roles);

  constexpr std::size_t most_block_text = 32 << 20;
  const Index block_rows = std::clamp<Index>((1 << 19) / std::ssize(index.heading.names), 128, 1 << 16);
  std::vector<ColumnReader> columns = readers_for(census, block_rows);
  do {
    TableReader reader = opener.open(files);
    std::ranges::copy(reader.layout().warnings, std::back_inserter(index.warnings));
    reader.attach(columns);
    const Index rows_before = writer.rows();
    for (RowOrigins origins; reader.read(origins, block_rows, most_block_text) > 0; origins = {}) {
      write_table_block(writer, columns, origins, files.file());
      limit_spellings(columns);
    }
    files.leave_rows(writer.rows() - rows_before);
  } while (files.open_next());
  for (ColumnReader& column : columns) index.tallies.push_back(column.finish());

  summary.columns = std::ssize(columns);
  summary.warnings = index.warnings;
  review_columns(census, index, summary.warnings);
}

}  // namespace

ConversionSummary convert_text(const std::vector<std::string>& paths, const ReadOptions& options,
                               const BinaryWriter::Sink& sink) {
  if (!options.roles.levels.empty())
    throw InputError(
        "a binary file does not store --levels; convert without it, and give it to `svrsqp fit`");
  InputFiles files(paths, options);
  BinaryWriter writer(sink);
  BinaryIndex index;
  std::ranges::transform(paths, std::back_inserter(index.sources), display_name);
  ConversionSummary summary;
  const bool is_table = files.holds_table(role_in_use(options.roles) != nullptr);
  (is_table ? convert_table : convert_libsvm)(files, writer, index, summary);
  writer.finish(index);
  summary.rows = writer.rows();
  summary.bytes = writer.bytes();
  return summary;
}

}  // namespace svrsqp::data
