#include "data/table/layout.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "data/input_files.hpp"
#include "data/table/header.hpp"
#include "data/text.hpp"

namespace svrsqp::data {
namespace {

using SampleRows = std::span<const SampleRow>;

std::size_t without_empty_end(const SampleRow& row) {
  std::size_t size = row.cells.size();
  while (size > 0 && row.cells[size - 1].empty()) --size;
  return size;
}

/// Of `width` columns, those up to the last that some row fills.
std::size_t width_in_use(SampleRows rows, std::size_t width) {
  std::size_t used = 0;
  for (const SampleRow& row : rows) used = std::max(used, without_empty_end(row));
  return std::min(used, width);
}

/// R's write.table starts each row with its name, and gives that column no place in the header.
bool has_row_names(const SampleRow& header, SampleRows rows) {
  const std::size_t width = header.cells.size() + 1;
  std::set<std::string_view> names;
  for (const SampleRow& row : rows) {
    if (row.well_formed && (row.cells.size() != width || !names.insert(row.cells.front()).second))
      return false;
  }
  // A header that merely lacks a name adds a field too, but row names are whole numbers or words.
  const auto is_fraction = [](std::string_view name) {
    return name.find_first_of(".,-") != std::string_view::npos && readings_of(name).any();
  };
  return width > 2 && width_in_use(rows, width) == width && std::ranges::none_of(names, is_fraction);
}

std::string numbered_name(std::size_t column) { return fmt::format("x{}", column + 1); }

/// NumPy writes "# " before a header, but in "# of claims" it is part of the name. The names that the caller
/// expects decide first.
bool has_comment_mark(const SampleRow& header, std::string_view line, std::span<const std::string> expected) {
  const std::string& first = header.cells.front();
  if (!first.starts_with("# ") || std::ranges::count(expected, first) > 0) return false;
  if (std::ranges::count(expected, first.substr(2)) > 0) return true;
  const auto has_mark = [](const std::string& name) { return name.starts_with("# "); };
  return !trim(line).starts_with('"') && !lower_case(first).starts_with("# of ") &&
         std::ranges::count_if(header.cells, has_mark) == 1;
}

void name_from_header(const SampleRow& header, SampleRows rows, std::span<const std::string> expected,
                      TableLayout& layout) {
  std::vector<std::string> names = header.cells;
  names.resize(std::max(without_empty_end(header), width_in_use(rows, names.size())));
  if (has_comment_mark(header, layout.header, expected)) names.front().erase(0, 2);
  const auto is_index = [](const std::string& name) {
    return name.empty() || name.starts_with("Unnamed: 0");
  };
  const auto first_named = std::ranges::find_if_not(names, is_index);
  layout.index_columns = (first_named - names.begin()) + (has_row_names(header, rows) ? 1 : 0);
  layout.names.assign(first_named, names.end());
  for (std::size_t k = 0; k < layout.names.size(); ++k) {
    if (layout.names[k].empty()) layout.names[k] = numbered_name(k);
  }
}

/// The last columns of a file without a header may be empty, or may only be separators at the ends of lines.
bool fits_width(const std::vector<std::string>& names, const TableLayout& layout, std::size_t fields) {
  return names.size() >= layout.names.size() && layout.index_columns + names.size() <= fields;
}

void name_as_given(const std::vector<std::string>& names, std::size_t fields, LineReader& lines,
                   TableLayout& layout) {
  if (names.size() == layout.width()) {
    layout.index_columns = 0;
  } else if (!fits_width(names, layout, fields)) {
    lines.fail_at(layout.first_line, fmt::format("--columns gives {} names, but the table has {} columns",
                                                 names.size(), layout.names.size()));
  }
  if (!layout.header.empty() && names != layout.names) {
    layout.warnings.push_back(
        fmt::format("{}:{}: this line is taken for a header, and --columns replaces it: {}", lines.name(),
                    layout.first_line, excerpt(layout.header)));
  }
  layout.names = names;
}

void name_as_expected(const Expectation& expected, std::size_t fields, LineReader& lines,
                      TableLayout& layout) {
  std::vector<std::string> names = expected.order;
  if (!fits_width(names, layout, fields)) std::erase(names, expected.dispensable);
  if (!fits_width(names, layout, fields)) {
    lines.fail_at(
        layout.first_line,
        fmt::format("the table has no header and {} columns, but {} are expected; name them with --columns",
                    layout.names.size(), expected.order.size()));
  }
  if (names != layout.names) layout.warnings.push_back(assumed_names_warning(lines.name(), names));
  layout.names = std::move(names);
}

/// A column's numbers show its decimal mark. Where they do not, it has the one that all other columns have.
std::vector<DecimalMark> detect_decimals(SampleRows rows, const TableLayout& layout) {
  std::vector<DecimalMark> decimals(layout.names.size());
  std::set<char> marks;
  for (std::size_t k = 0; k < decimals.size(); ++k) {
    int points = 0;
    int commas = 0;
    int lead_of_numbers = 0;
    for (const SampleRow& row : rows) {
      if (row.cells.size() < layout.width() || is_missing(row.cells[layout.index_columns + k])) continue;
      const Readings readings = readings_of(row.cells[layout.index_columns + k]);
      lead_of_numbers += readings.any() ? 1 : -1;
      points += readings.point && !readings.comma ? 1 : 0;
      commas += readings.comma && !readings.point ? 1 : 0;
    }
    if (points + commas == 0 || lead_of_numbers < 0) continue;
    decimals[k].mark = commas > points ? ',' : '.';
    marks.insert(decimals[k].mark);
  }
  for (DecimalMark& decimal : decimals) {
    if (decimal.mark == 0 && marks.size() == 1) decimal.mark = *marks.begin();
  }
  return decimals;
}

/// Semicolons usually go with decimal commas, so there `1.250` may be 1250 even if no number shows a comma.
std::string doubt_about_points(SampleRows rows, const TableLayout& layout, const std::string& file) {
  if (layout.separator != ';') return {};
  for (const SampleRow& row : rows) {
    for (std::size_t k = 0; k < layout.names.size() && row.cells.size() >= layout.width(); ++k) {
      if (layout.decimals[k].mark != 0) continue;
      const std::string& text = row.cells[layout.index_columns + k];
      const auto [point, comma] = readings_of(text);
      if (!point || !comma || *point == *comma || text.find(',') != std::string::npos) continue;
      return fmt::format(
          "{}: column {}: {} is read with a decimal point; if that groups thousands, see --decimal", file,
          excerpt(layout.names[k]), excerpt(text));
    }
  }
  return {};
}

std::string describe_layout(const TableLayout& layout, std::span<const std::string_view> preview) {
  std::string text = excerpt({&layout.separator, 1});
  for (const auto& [separator, name] :
       {std::pair(',', "comma"), {';', "semicolon"}, {'\t', "tab"}, {'|', "bar"}, {' ', "space"}}) {
    if (separator == layout.separator) text = name;
  }
  text += "-separated table";
  if (!std::ranges::all_of(preview, is_utf8)) text += " in Windows-1252";
  if (std::ranges::count(layout.decimals, ',', &DecimalMark::mark) > 0) text += " with decimal commas";
  return text;
}

}  // namespace

std::string assumed_names_warning(const std::string& file, std::span<const std::string> names) {
  return fmt::format("{}: there is no header, so the columns are taken to be {}", file, listing(names));
}

TableLayout detect_layout(LineReader& lines, const FileFormat& format, const Expectation& expected) {
  std::vector<std::string> names = format.columns.empty() ? expected.names : format.columns;
  std::erase(names, "");
  std::ranges::sort(names);
  std::vector<std::string_view> preview;
  Sample sample;
  while (sample.rows.empty()) {
    lines.skip(std::ssize(preview));
    preview = lines.preview();
    lines.require_sound_preview();
    if (preview.empty()) reject_empty(lines);
    sample = sample_table(preview, format.separator, names);
  }

  const TableStart start = find_start(sample, format, names);
  const SampleRow& top = sample.rows[start.row];
  const SampleRows rows = SampleRows(sample.rows).subspan(start.row + (start.is_header ? 1 : 0));
  const auto line_of = [&](const SampleRow& row) {
    return lines.line_number() + 1 + static_cast<std::int64_t>(row.first_line);
  };
  TableLayout layout{.separator = sample.separator, .first_line = line_of(top)};
  if (top.end_line == top.first_line)
    lines.fail_at(layout.first_line, "a quote opens here and is never closed");
  const std::size_t fields =
      start.is_header ? top.cells.size() : std::max(sample.width, without_empty_end(top));
  if (start.is_header) {
    layout.header = preview[top.first_line];
    layout.header_has_words = top.numbers() < top.filled();
    name_from_header(top, rows, names, layout);
  } else {
    if (start.row > 0) {
      layout.warnings.push_back(fmt::format("{}:{}: skipped as a title: {}", lines.name(),
                                            line_of(sample.rows[0]),
                                            excerpt(preview[sample.rows[0].first_line])));
    }
    for (std::size_t k = 0, used = width_in_use(rows, fields); k < used; ++k)
      layout.names.push_back(numbered_name(k));
  }
  if (!format.columns.empty()) {
    name_as_given(format.columns, fields, lines, layout);
  } else if (!start.is_header && !expected.order.empty()) {
    name_as_expected(expected, fields, lines, layout);
  }

  layout.decimals = format.decimal ? std::vector(layout.names.size(), DecimalMark{*format.decimal, true})
                                   : detect_decimals(rows, layout);
  if (std::string doubt = doubt_about_points(rows, layout, lines.name()); !doubt.empty())
    layout.warnings.push_back(std::move(doubt));
  layout.description = describe_layout(layout, preview);
  const auto bytes =
      static_cast<std::size_t>(preview.back().data() + preview.back().size() - preview.front().data());
  layout.bytes_per_row = std::max(layout.width(), (bytes / preview.size()) + 1);
  lines.skip(static_cast<std::int64_t>(start.is_header ? top.end_line : top.first_line));
  layout.rows_offset = lines.offset();
  return layout;
}

}  // namespace svrsqp::data
