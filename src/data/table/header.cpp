#include "data/table/header.hpp"

#include <algorithm>
#include <optional>
#include <tuple>

#include "data/table/cells.hpp"

namespace svrsqp::data {
namespace {

/// A title or a note is narrower than the table, or is one cell that a spreadsheet has padded. A row with
/// mostly numbers is never one: if it is broken, that is an error.
bool is_title(const SampleRow& row, std::size_t width) {
  if (row.cells.front().starts_with("# ") && row.cells.size() != width) return true;
  if (2 * row.numbers() > row.filled()) return false;
  if (row.filled() == 1 && width > 1) return !row.cells.front().empty() || row.cells.size() != width;
  return 2 * row.cells.size() <= width || row.filled() > width;
}

/// pandas numbers columns that have no names.
bool counts_from_zero(const SampleRow& row) {
  const std::size_t first = row.cells.front().empty() ? 1 : 0;
  for (std::size_t k = first; k < row.cells.size(); ++k) {
    if (row.cells[k] != std::to_string(k - first)) return false;
  }
  return row.cells.size() > 1;
}

/// The first row with the most of the names, above the data. A title may mention a name too, so among equals
/// a row that fills the table's width is preferred.
std::optional<std::size_t> find_named_row(std::span<const SampleRow> rows, std::size_t width,
                                          std::span<const std::string> names) {
  std::optional<std::size_t> best;
  std::tuple<std::size_t, bool, bool> best_merit;
  bool seen_data = false;
  for (std::size_t k = 0; k < rows.size(); ++k) {
    const SampleRow& row = rows[k];
    const std::size_t numbers = row.numbers();
    const bool all_numbers = numbers == row.filled();
    const bool spans = row.cells.size() + 1 >= width && 2 * row.filled() >= width && !is_title(row, width);
    const std::tuple merit(row.matches(names), spans, spans && numbers == 0 && row.cells.size() == width);
    // Below rows that may be data, a row with a number is data too, even if a column y holds y and n.
    const bool may_be_header = all_numbers ? counts_from_zero(row) : !seen_data || numbers == 0;
    if (std::get<0>(merit) > 0 && merit > best_merit && may_be_header) {
      best = k;
      best_merit = merit;
    }
    if (!spans || numbers == 0) continue;
    if (all_numbers || std::get<1>(best_merit)) break;
    seen_data = true;
  }
  return best;
}

/// Names stand out as words above numbers, and do not come again below.
bool looks_like_header(std::span<const SampleRow> rows, bool names_given) {
  const SampleRow& first = rows.front();
  const std::size_t shift =
      rows.size() > 1 && rows[1].cells.size() == first.cells.size() + 1 && !rows[1].cells.back().empty() ? 1
                                                                                                         : 0;
  std::size_t words_above_numbers = 0;
  std::size_t repeated = 0;
  for (std::size_t k = 0; k < first.cells.size(); ++k) {
    const std::string& cell = first.cells[k];
    if (is_missing(cell) || readings_of(cell).any()) continue;
    std::ptrdiff_t lead_of_numbers = 0;
    bool comes_again = false;
    for (const SampleRow& row : rows.subspan(1)) {
      if (k + shift >= row.cells.size() || is_missing(row.cells[k + shift]) || row.cells == first.cells)
        continue;
      lead_of_numbers += readings_of(row.cells[k + shift]).any() ? 1 : -1;
      comes_again = comes_again || row.cells[k + shift] == cell;
    }
    words_above_numbers += lead_of_numbers > 0 ? 1 : 0;
    repeated += comes_again ? 1 : 0;
  }
  if (words_above_numbers > first.numbers() + repeated) return true;
  return !names_given && first.numbers() + repeated == 0 && !std::ranges::all_of(first.cells, is_missing);
}

}  // namespace

TableStart find_start(const Sample& sample, const FileFormat& format,
                      std::span<const std::string> sorted_names) {
  const std::span<const SampleRow> rows = sample.rows;
  if (format.header != false) {
    const auto named = find_named_row(format.skip_lines ? rows.first(1) : rows, sample.width, sorted_names);
    if (named && (format.columns.empty() || 2 * rows[*named].matches(sorted_names) > rows[*named].filled())) {
      return {*named, true};
    }
  }
  std::size_t first = 0;
  while (!format.skip_lines && first + 1 < rows.size() && is_title(rows[first], sample.width)) ++first;
  return {first,
          format.header ? *format.header : looks_like_header(rows.subspan(first), !format.columns.empty())};
}

}  // namespace svrsqp::data
