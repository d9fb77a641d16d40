#include "data/table/totals.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "data/text.hpp"

namespace svrsqp::data {
namespace {

// A total is often taken before the numbers are rounded for display.
constexpr double rounded_tolerance = 5e-3;
constexpr double exact_tolerance = 1e-6;

bool is_total_label(const std::string& level) {
  constexpr std::string_view labels[] = {"sum",    "all",  "overall", "summe", "gesamt", "insgesamt", "somme",
                                         "totaal", "合計", "合计",    "总计",  "Итого",  "Всего"};
  std::string text = lower_case(level);
  if (text.ends_with(':')) text.pop_back();
  return text.find("total") != std::string::npos || std::ranges::find(labels, text) != std::end(labels);
}

RowSums sums_of_row(const TablePiece& piece, Index row, const Table& table) {
  const TablePiece alone{.first = row, .end = row + 1, .columns = piece.columns};
  Chunk chunk(alone);
  chunk.next();
  RowSums result{1, piece.origins->place(row), std::vector<double>(table.columns.size())};
  for (std::size_t k = 0; k < table.columns.size(); ++k) {
    if (table.columns[k].has_numbers_in_use()) result.sums[k] = chunk.numbers(k).front();
  }
  return result;
}

template <class T>
void keep_ends(std::vector<T>& rows) {
  if (rows.size() > 4) rows.erase(rows.begin() + 2, rows.end() - 2);
}

bool is_total_of(double total, double others, double tolerance) {
  return total != 0 && std::abs(total - others) <= tolerance * std::abs(total);
}

/// The label is half of the evidence, so one column that adds up is enough. Subtotals count the rows again.
std::vector<std::string> columns_with_labelled_totals(const Table& table, const RowSums& labelled,
                                                      std::span<const ValueStatistics> columns, Index rows) {
  std::vector<std::string> names;
  if (labelled.rows == 0 || 3 * labelled.rows > 2 * (rows - labelled.rows)) return names;
  for (std::size_t k = 0; k < columns.size(); ++k) {
    const double total = labelled.sums[k];
    const double others = columns[k].sum - total;
    if (is_total_of(total, others, rounded_tolerance) ||
        (labelled.rows > 2 && is_total_of(total, 2 * others, rounded_tolerance)))
      names.push_back(table.columns[k].name);
  }
  return names;
}

/// A few small numbers often add up by chance. So it takes several columns, or an exact sum of many rows.
std::vector<std::string> columns_with_plain_totals(const Table& table, const RowSums& row,
                                                   const RowSums& neighbour,
                                                   std::span<const ValueStatistics> columns) {
  constexpr Index fewest_terms = 3;
  constexpr Index many_terms = 8;
  std::vector<std::string> names;
  bool has_exact_sum = false;
  bool has_exact_target = false;
  for (std::size_t k = 0; k < columns.size(); ++k) {
    const double total = row.sums[k];
    const double others = columns[k].sum - total;
    const Index terms = columns[k].nonzeros - 1;
    if (terms < fewest_terms || !is_total_of(total, others, rounded_tolerance)) continue;
    // In a series that doubles, the neighbour is the sum of the rest too.
    if (is_total_of(total, 2 * neighbour.sums[k], rounded_tolerance)) continue;
    const double mean_size = (columns[k].absolute_sum - std::abs(total)) / static_cast<double>(terms);
    if (std::abs(total) < 2 * mean_size) continue;
    names.push_back(table.columns[k].name);
    if (terms < many_terms || !is_total_of(total, others, exact_tolerance) || std::abs(total) < 7 * mean_size)
      continue;
    has_exact_sum = true;
    has_exact_target = has_exact_target || table.columns[k].use.role == ColumnUse::Role::target;
  }
  const bool is_widespread =
      4 * std::ssize(names) >= std::ranges::count_if(table.columns, &TableColumn::has_numbers_in_use);
  if (has_exact_target || (is_widespread && (has_exact_sum || names.size() > 1))) return names;
  return {};
}

std::string describe_totals(const RowSums& totals, std::span<const std::string> names) {
  if (totals.rows == 1) {
    return fmt::format(
        "{}: this row looks like a total, as it holds the sum of the others in {}; it is fitted unless you "
        "remove it",
        totals.place, listing(names));
  }
  return fmt::format(
      "{}: this row and {} more look like totals, as they hold the sums of the others in {}; they are fitted "
      "unless you remove them",
      totals.place, totals.rows - 1, listing(names));
}

}  // namespace

void RowSums::add(const RowSums& later) {
  if (rows == 0) place = later.place;
  rows += later.rows;
  sums.resize(std::max(sums.size(), later.sums.size()));
  for (std::size_t k = 0; k < later.sums.size(); ++k) sums[k] += later.sums[k];
}

void TotalCandidates::note_ends(const Chunk& chunk, std::vector<Index>& rows) {
  for (Index i = 0; i < chunk.size(); i = i == 1 ? std::max<Index>(2, chunk.size() - 2) : i + 1)
    rows.push_back(chunk.row(i));
  keep_ends(rows);
}

void TotalCandidates::add_ends(const TablePiece& piece, std::span<const Index> rows, const Table& table) {
  for (const Index row : rows) ends.push_back(sums_of_row(piece, row, table));
  keep_ends(ends);
}

void TotalCandidates::add_labelled(Chunk& chunk, const TablePiece& piece, const Table& table) {
  std::array<bool, Chunk::most_rows> is_labelled{};
  for (std::size_t k = 0; k < table.columns.size(); ++k) {
    const std::vector<std::uint8_t>& labels = table.columns[k].total_labels;
    if (labels.empty()) continue;
    for (Index i = 0; const std::int32_t level : chunk.levels(k)) is_labelled[i++] |= labels[level + 1] != 0;
  }
  const Index count = std::ranges::count(is_labelled, true);
  if (count == 0) return;
  if (labelled.rows == 0) {
    labelled.place =
        piece.origins->place(chunk.row(std::ranges::find(is_labelled, true) - is_labelled.begin()));
    labelled.sums.resize(table.columns.size());
  }
  labelled.rows += count;
  for (std::size_t k = 0; k < table.columns.size(); ++k) {
    if (!table.columns[k].has_numbers_in_use()) continue;
    double sum = 0;
    for (Index i = 0; const double number : chunk.numbers(k)) sum += is_labelled[i++] ? number : 0;
    labelled.sums[k] += sum;
  }
}

void TotalCandidates::add(const TotalCandidates& later) {
  ends.insert(ends.end(), later.ends.begin(), later.ends.end());
  keep_ends(ends);
  labelled.add(later.labelled);
}

void find_total_labels(Table& table) {
  for (TableColumn& column : table.columns) {
    for (std::size_t level = 0; level < column.levels.size(); ++level) {
      if (!is_total_label(column.levels[level])) continue;
      column.total_labels.resize(column.levels.size() + 1);
      column.total_labels[level + 1] = 1;
    }
  }
}

std::string totals_warning(const Table& table, const TotalCandidates& candidates,
                           std::span<const ValueStatistics> columns, Index rows) {
  if (const auto names = columns_with_labelled_totals(table, candidates.labelled, columns, rows);
      !names.empty())
    return describe_totals(candidates.labelled, names);
  const std::vector<RowSums>& ends = candidates.ends;
  if (ends.size() < 4) return {};
  for (const auto& [row, neighbour] : {std::pair{3, 2}, {0, 1}}) {
    if (const auto names = columns_with_plain_totals(table, ends[row], ends[neighbour], columns);
        !names.empty())
      return describe_totals(ends[row], names);
  }
  return {};
}

}  // namespace svrsqp::data
