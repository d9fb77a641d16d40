#include "data/table/row_census.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "data/text.hpp"

namespace svrsqp::data {
namespace {

std::optional<std::size_t> column_named(const Table& table, const std::string& name) {
  if (name.empty()) return std::nullopt;
  return std::ranges::find(table.columns, name, &TableColumn::name) - table.columns.begin();
}

/// Only categorical features and ignored columns may miss values.
std::vector<std::size_t> required_columns(const Table& table, const TablePiece& piece) {
  std::vector<std::size_t> required;
  for (std::size_t k = 0; k < table.columns.size(); ++k) {
    const TableColumn& column = table.columns[k];
    if (column.use.role == ColumnUse::Role::ignored) continue;
    if (column.use.role == ColumnUse::Role::feature && column.is_text) continue;
    // A short code book is quicker to search than the rows.
    const CodeBook* book = piece.columns[k].width == sizeof(double) ? nullptr : piece.columns[k].book;
    const bool is_short =
        book != nullptr && !column.is_text && std::ssize(book->numbers) < piece.end - piece.first;
    if (!is_short || !are_finite(book->numbers)) required.push_back(k);
  }
  return required;
}

std::string weight_fault(const std::string& column, double weight) {
  return fmt::format("column {}: the weight is {}, but must be at least 0", excerpt(column), weight);
}

}  // namespace

RoleColumns::RoleColumns(const Table& table, const ColumnRoles& roles)
    : target(column_named(table, roles.target).value_or(0)),
      weights(column_named(table, roles.weights)),
      offset(column_named(table, roles.offset)),
      exposure(column_named(table, roles.exposure)) {}

RowCensus RowCensus::blank(const Table& table) {
  RowCensus census;
  for (const TableColumn& column : table.columns)
    census.columns.push_back(
        {.level_rows = std::vector<Index>(column.is_text ? column.levels.size() + 1 : 0)});
  return census;
}

Index RowCensus::count(const TablePiece& piece, const Table& table, const RoleColumns& roles) {
  const std::vector<std::size_t> required = required_columns(table, piece);
  const auto located = [&](Index row, const std::string& cause) {
    return piece.origins->place(row) + ": " + cause;
  };
  Chunk chunk(piece);
  const auto check = [&](std::optional<std::size_t> k, std::string& first, const auto& is_bad,
                         const auto& fault) {
    if (!k || !first.empty()) return;
    const std::span<const double> values = chunk.numbers(*k);
    if (const auto bad = std::ranges::find_if(values, is_bad); bad != values.end())
      first = located(chunk.row(bad - values.begin()), fault(table.columns[*k].name, *bad));
  };

  const bool has_total_labels = std::ranges::any_of(
      table.columns, [](const TableColumn& column) { return !column.total_labels.empty(); });
  Index complete = 0;
  std::vector<Index> end_rows;
  while (chunk.next(required)) {
    for (const Chunk::Gap& gap : chunk.gaps()) columns[gap.column].has_gaps = true;
    if (missing_value.empty() && !chunk.gaps().empty()) {
      const Chunk::Gap gap = std::ranges::min(chunk.gaps(), {}, &Chunk::Gap::row);
      missing_value = located(
          gap.row, fmt::format("column {}: the value is missing", excerpt(table.columns[gap.column].name)));
    }
    if (chunk.size() == 0) continue;
    TotalCandidates::note_ends(chunk, end_rows);
    complete += chunk.size();
    for (std::size_t k = 0; k < columns.size(); ++k) {
      ColumnCount& count = columns[k];
      if (table.columns[k].is_text) {
        for (const std::int32_t level : chunk.levels(k)) ++count.level_rows[level + 1];
      } else if (table.columns[k].has_numbers_in_use()) {
        const std::span<const double> numbers = chunk.numbers(k);
        count.numbers.add(numbers);
        if (table.columns[k].use.role == ColumnUse::Role::feature) uniformity.add(numbers);
      }
    }
    if (has_total_labels) totals.add_labelled(chunk, piece, table);
    check(roles.weights, bad_weight, [](double weight) { return weight < 0; }, weight_fault);
    check(roles.exposure, bad_exposure, [](double exposure) { return exposure <= 0; }, exposure_fault);
  }
  totals.add_ends(piece, end_rows, table);
  rows += piece.end - piece.first;
  complete_rows += complete;
  return complete;
}

void RowCensus::add(const RowCensus& later) {
  rows += later.rows;
  complete_rows += later.complete_rows;
  for (std::size_t k = 0; k < columns.size(); ++k) {
    ColumnCount& count = columns[k];
    const ColumnCount& other = later.columns.at(k);
    count.has_gaps = count.has_gaps || other.has_gaps;
    for (std::size_t level = 0; level < count.level_rows.size(); ++level)
      count.level_rows[level] += other.level_rows.at(level);
    count.numbers.add(other.numbers);
  }
  uniformity.add(later.uniformity);
  totals.add(later.totals);
  if (missing_value.empty()) missing_value = later.missing_value;
  if (bad_weight.empty()) bad_weight = later.bad_weight;
  if (bad_exposure.empty()) bad_exposure = later.bad_exposure;
}

std::string exposure_fault(const std::string& column, double exposure) {
  return fmt::format("column {}: the exposure is {}, but must be above 0", excerpt(column), exposure);
}

}  // namespace svrsqp::data
