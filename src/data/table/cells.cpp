#include "data/table/cells.hpp"

#include <algorithm>

#include "data/number.hpp"
#include "data/text.hpp"

namespace svrsqp::data {
namespace {

/// The length of the thousands separator that starts `text`, or 0.
std::size_t grouping_length(std::string_view text, char decimal) {
  for (const std::string_view mark : {decimal == '.' ? "," : ".", " ", "'", "\u00a0", "\u202f", "\u2019"}) {
    if (text.starts_with(mark)) return mark.size();
  }
  return 0;
}

std::optional<double> read_with_mark(std::string_view text, char decimal) {
  const std::size_t first_digit = std::ranges::find_if(text, is_digit) - text.begin();
  const auto digits_at = [&](std::size_t at) {
    return static_cast<std::size_t>(std::find_if_not(text.begin() + at, text.end(), is_digit) -
                                    text.begin()) -
           at;
  };
  const std::size_t leading = digits_at(first_digit);
  if (leading == 0) return std::nullopt;

  std::size_t position = first_digit + leading;
  std::string plain(text.substr(0, position));
  if (leading <= 3 && text[first_digit] != '0' && plain.find(decimal) == std::string::npos) {
    for (std::size_t length = 0;
         (length = grouping_length(text.substr(position), decimal)) > 0 && digits_at(position + length) == 3;
         position += length + 3) {
      plain += text.substr(position + length, 3);
    }
  }
  plain += text.substr(position);
  if (decimal == ',') {
    if (plain.find('.') != std::string::npos || plain.ends_with(',')) return std::nullopt;
    std::ranges::replace(plain, ',', '.');
  }
  double value = 0;
  if (parse_number(plain, value) != nullptr) return std::nullopt;
  return value;
}

bool is_amount_with_unit(std::string_view text) {
  for (const std::string_view unit : {"%", "$", "€", "£", "¥"}) {
    const std::size_t at = text.find(unit);
    if (at != std::string_view::npos)
      return readings_of(trim(std::string(text).erase(at, unit.size()))).any();
  }
  return false;
}

void explain_non_number(Cell& cell) {
  double ignored = 0;
  cell.fault = parse_number(cell.text, ignored);
  cell.kind = Cell::Kind::word;
  if (is_amount_with_unit(cell.text)) {
    cell.kind = Cell::Kind::bad_number;
    cell.fault = "has a percent or currency sign, which a number must not have";
  }
}

}  // namespace

std::string cell_text(std::string_view field) {
  if (!is_utf8(field)) return cell_text(repair_utf8(field));
  field = trim(field);
  if (field.size() < 2 || field.front() != '"' || field.back() != '"') return std::string(field);
  field = trim(field.substr(1, field.size() - 2));
  std::string text;
  for (std::size_t k = 0; k < field.size(); ++k) {
    text += field[k];
    if (field.substr(k, 2) == "\"\"") ++k;
  }
  return text;
}

bool is_missing(std::string_view text) {
  constexpr std::string_view spellings[] = {"",    "NA",  "?",    "N/A",  "n/a",  "#N/A",
                                            "NaN", "nan", "NULL", "null", "<NA>", "\\N"};
  return std::ranges::find(spellings, text) != std::end(spellings);
}

Readings readings_of(std::string_view text) {
  double value = 0;
  if (parse_number(text, value) != nullptr) return {read_with_mark(text, '.'), read_with_mark(text, ',')};
  const std::size_t point = text.find('.');
  if (point == std::string_view::npos) return {value, value};
  return {value, text.size() == point + 4 ? read_with_mark(text, ',') : std::nullopt};
}

Cell read_cell(std::string_view field, DecimalMark& decimal) {
  Cell cell{.text = cell_text(field)};
  if (is_missing(cell.text)) return cell;
  const auto [point, comma] = readings_of(cell.text);
  if (!point && !comma) {
    explain_non_number(cell);
    return cell;
  }

  const bool two_ways = point && comma && *point != *comma;
  const char written = cell.text.find(',') == std::string::npos ? '.' : ',';
  cell.kind = Cell::Kind::bad_number;
  if ((decimal.mark == 0 || decimal.came_late) && two_ways && written == ',') {
    decimal.came_late = true;
    cell.fault = "can be read two ways: say with --decimal whether its comma is the decimal mark";
    return cell;
  }
  if (decimal.mark == 0 && point != comma) decimal.mark = point ? '.' : ',';
  const std::optional<double> value = decimal.mark == ',' ? comma : point;
  if (!value) {
    cell.fault = decimal.mark == ',' ? "is not a number, as the column's decimal mark is a comma"
                                     : "is not a number, as the column's decimal mark is a point";
    return cell;
  }
  cell.kind = Cell::Kind::number;
  cell.value = *value;
  cell.grouping_guessed = two_ways && written != decimal.mark && !decimal.given;
  return cell;
}

}  // namespace svrsqp::data
