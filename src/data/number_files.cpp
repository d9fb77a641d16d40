#include "data/number_files.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <svrsqp/dataset.hpp>
#include <svrsqp/error.hpp>

#include "data/limits.hpp"
#include "data/line_reader.hpp"
#include "data/number.hpp"
#include "data/text.hpp"

namespace svrsqp {
namespace {

/// Removes the first field and its separator from `line`, and returns the field without its padding.
std::string_view take_field(std::string_view& line, char separator) {
  std::size_t length = 0;
  for (bool in_quotes = false; length < line.size() && (in_quotes || line[length] != separator); ++length) {
    if (line[length] == '"') in_quotes = !in_quotes;
  }
  const std::string_view field = line.substr(0, length);
  line.remove_prefix(std::min(length + 1, line.size()));
  return data::trim(field);
}

/// Whether a comma could as well separate thousands, as in 1,250.
bool may_group_thousands(std::string_view text, std::size_t comma) {
  const std::size_t first_digit = text.find_first_of("0123456789");
  return first_digit < comma && text[first_digit] != '0' && comma - first_digit <= 3 &&
         text.size() - comma == 4;
}

double parse_field(std::string_view field, data::LineReader& lines) {
  if (field.size() >= 2 && field.starts_with('"') && field.ends_with('"')) {
    field = data::trim(field.substr(1, field.size() - 2));
  }
  double value = 0;
  const char* fault = data::parse_number(field, value);
  const std::size_t comma = field.find(',');
  if (comma != std::string_view::npos) {  // It is no separator, so it may be a decimal comma.
    std::string with_point(field);
    with_point[comma] = '.';
    fault = data::parse_number(with_point, value);
    if (fault == nullptr && may_group_thousands(field, comma)) {
      fault = "is ambiguous; use a decimal point and no thousands separator";
    }
  }
  if (fault != nullptr) lines.fail(fmt::format("{} {}", data::excerpt(field), fault));
  return value;
}

/// Appends the numbers on a line, which blanks separate as well as `separator`. Returns their count.
Index append_numbers(std::string_view line, char separator, data::LineReader& lines,
                     std::vector<double>& numbers) {
  const std::size_t before = numbers.size();
  Index first_empty = 0;  // Spreadsheets pad rows with empty fields, so those count only before a number.
  for (Index position = 1; !line.empty(); ++position) {
    std::string_view field = take_field(line, separator);
    if (field.empty() || field == "\"\"") {
      if (first_empty == 0) first_empty = position;
    } else if (first_empty != 0) {
      lines.fail(fmt::format("field {} is empty", first_empty));
    } else if (field.starts_with('"') && field.find('"', 1) + 1 == field.size()) {
      numbers.push_back(parse_field(field, lines));
    } else {
      while (!field.empty()) numbers.push_back(parse_field(data::take_word(field), lines));
    }
  }
  return static_cast<Index>(numbers.size() - before);
}

/// A comment's # is followed by a blank, unlike that of a spreadsheet's #N/A or #DIV/0!.
std::string_view without_comment(std::string_view line) {
  if (line.starts_with("sep=") && line.size() == 5) return {};  // Excel's note of the separator
  const std::size_t mark = line.find('#');
  if (mark == std::string_view::npos) return line;
  return data::trim(line.substr(mark + 1, 1)).empty() ? line.substr(0, mark) : line;
}

char separator_of(std::string_view line) {
  const std::size_t found = line.find_first_of(";|");
  return found == std::string_view::npos ? ',' : line[found];
}

}  // namespace

LinearEqualities read_equalities(const std::string& path, Index columns) {
  if (columns < 1 || columns > data::max_features) {
    throw std::invalid_argument(
        fmt::format("columns is {}, but must be from 1 to {}", columns, data::max_features));
  }
  const Index width = columns + 1;
  std::vector<double> numbers;
  data::LineReader lines(path);
  for (std::string_view line; lines.next(line);) {
    line = without_comment(line);
    const Index found = append_numbers(line, separator_of(line), lines, numbers);
    if (found != 0 && found != width) {
      lines.fail(
          fmt::format("expected {} numbers (one for each of the {} columns, then the right side), found {}",
                      width, columns, found));
    }
  }
  if (numbers.empty())
    throw InputError(fmt::format("{}: the file is empty: it has no equalities", lines.name()));
  const Eigen::Map<const Matrix> table(numbers.data(), std::ssize(numbers) / width, width);
  return {table.leftCols(columns), table.col(columns), lines.name()};
}

Vector read_numbers(const std::string& path) {
  data::LineReader lines(path);
  return data::read_numbers(lines);
}

Vector data::read_numbers(LineReader& lines) {
  std::vector<double> numbers;
  for (std::string_view line; lines.next(line);) {
    line = without_comment(line);
    append_numbers(line, separator_of(line), lines, numbers);
  }
  if (numbers.empty())
    throw InputError(fmt::format("{}: the file is empty: it has no numbers", lines.name()));
  return Eigen::Map<const Vector>(numbers.data(), std::ssize(numbers));
}

}  // namespace svrsqp
