#include "data/table/sample.hpp"

#include <algorithm>
#include <functional>
#include <map>
#include <tuple>

#include "data/table/cells.hpp"
#include "data/table/record.hpp"
#include "data/text.hpp"

namespace svrsqp::data {
namespace {

constexpr std::size_t rows_to_compare = 100;
constexpr std::size_t rows_to_sample = 1000;

/// Excel's note of the separator, as in "sep=;".
std::optional<char> declared_separator(std::string_view line) {
  if (line.starts_with('"')) line.remove_prefix(1);
  if (!line.starts_with("sep=") || line.size() < 5 || line.size() > 6 || line[4] == '"') return std::nullopt;
  return line[4];
}

Sample split_lines(std::span<const std::string_view> lines, char separator, std::size_t most_rows) {
  Sample sample{separator};
  Record record(separator);
  std::map<std::size_t, std::size_t> rows_by_width;
  std::size_t most = 0;
  std::size_t next = !lines.empty() && declared_separator(lines.front()) ? 1 : 0;
  while (next < lines.size() && sample.rows.size() < most_rows) {
    SampleRow row{next};
    bool complete = record.start(lines[next++]);
    while (!complete && next < lines.size()) complete = record.resume(lines[next++]);
    if (complete && record.is_blank_from(0)) continue;
    for (std::size_t k = 0; k < record.size(); ++k) row.cells.push_back(cell_text(record[k]));
    if (!complete) row.cells.emplace_back("\"");      // For the open field
    row.end_line = complete ? next : row.first_line;  // The reader then meets the open quote, and reports it.
    row.well_formed = complete && !record.has_stray_quote();
    const std::size_t width = row.cells.size();
    if (width > 1 && row.well_formed && !row.is_comment() && ++rows_by_width[width] >= most) {
      most = rows_by_width[width];
      sample.width = width;
    }
    sample.rows.push_back(std::move(row));
  }
  return sample;
}

struct SeparatorMerit {
  std::size_t names = 0;
  bool splits_header = true;
  std::size_t even_rows = 0;
  double share_of_numbers = 0;

  auto rank() const { return std::tuple(names, splits_header, even_rows, share_of_numbers); }
};

SeparatorMerit merit_of(const Sample& sample, std::span<const std::string> names) {
  SeparatorMerit merit;
  std::size_t numbers = 0;
  std::size_t cells = 1;
  for (const SampleRow& row : sample.rows) {
    const std::pair found(row.matches(names), row.cells.size() > 1);
    if (found.first > 0 && found > std::pair(merit.names, merit.splits_header)) {
      std::tie(merit.names, merit.splits_header) = found;
    }
    if (sample.width == 1 || row.cells.size() != sample.width || !row.well_formed) continue;
    ++merit.even_rows;
    numbers += row.numbers();
    cells += sample.width;
  }
  if (!merit.splits_header) return {merit.names, false};  // One column, whose commas are not separators
  merit.share_of_numbers = static_cast<double>(numbers) / static_cast<double>(cells);
  return merit;
}

char detect_separator(std::span<const std::string_view> lines, std::span<const std::string> names) {
  char best = 0;
  SeparatorMerit best_merit;
  // Commas come last among equals, since they also occur in numbers.
  for (const char separator : {'\t', ';', '|', ','}) {
    const SeparatorMerit merit = merit_of(split_lines(lines, separator, rows_to_compare), names);
    if (best == 0 || merit.rank() > best_merit.rank())
      std::tie(best, best_merit) = std::pair(separator, merit);
  }
  // Blanks also occur in titles, in text and as padding, so they must do clearly better.
  const Sample by_blanks = split_lines(lines, ' ', rows_to_compare);
  const SeparatorMerit merit = merit_of(by_blanks, names);
  const bool better = best_merit.names == 0 && merit.splits_header &&
                      (merit.even_rows > 2 * best_merit.even_rows ||
                       (merit.names > 0 && merit.even_rows > best_merit.even_rows));
  return better ? ' ' : best;
}

}  // namespace

std::size_t SampleRow::filled() const {
  return std::ranges::count_if(cells, [](const std::string& cell) { return !cell.empty(); });
}

std::size_t SampleRow::numbers() const {
  return std::ranges::count_if(cells, [](const std::string& cell) { return readings_of(cell).any(); });
}

std::size_t SampleRow::matches(std::span<const std::string> sorted_names) const {
  std::vector<bool> found(sorted_names.size());
  const auto finds = [&](std::string_view cell) {
    const auto name = std::ranges::lower_bound(sorted_names, cell, std::less());
    if (name == sorted_names.end() || *name != cell) return false;
    found[name - sorted_names.begin()] = true;
    return true;
  };
  for (const std::string& cell : cells) {
    if (!finds(cell) && &cell == &cells.front() && cell.starts_with("# "))
      finds(std::string_view(cell).substr(2));
  }
  return std::count(found.begin(), found.end(), true);
}

Sample sample_table(std::span<const std::string_view> lines, std::optional<char> separator,
                    std::span<const std::string> sorted_names) {
  if (!separator && !lines.empty()) separator = declared_separator(lines.front());
  return split_lines(lines, separator ? *separator : detect_separator(lines, sorted_names), rows_to_sample);
}

}  // namespace svrsqp::data
