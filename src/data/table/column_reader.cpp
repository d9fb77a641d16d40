#include "data/table/column_reader.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "data/columns.hpp"
#include "data/number.hpp"
#include "data/pages.hpp"
#include "data/table/words.hpp"
#include "data/text.hpp"

namespace svrsqp::data {
namespace {

constexpr std::size_t numbers_before_parsing = 32;
constexpr std::size_t most_lenient_levels = std::size_t{1} << 16;
constexpr std::size_t most_lenient_bytes = std::size_t{4} << 20;

/// A finite number with nothing around it but leading spaces or quotes.
bool parse_plain_number(std::string_view field, char mark, double& value) {
  const char* first = field.data();
  const char* last = first + field.size();
  while (first != last && *first == ' ') ++first;
  if (last - first > 2 && *first == '"' && last[-1] == '"') {
    ++first;
    --last;
  }
  if (first == last) return false;
  // Signs are as good as random, so they are applied without a branch.
  static constexpr double signs[] = {1, -1};
  const auto negative = static_cast<std::size_t>(*first == '-');
  first += negative;
  if (!words::parse_short_decimal({first, last}, mark, value)) {
    if (first == last || *first == '-') return false;
    // No text has a zero byte, so an unknown mark matches nothing.
    const fast_float::parse_options options(fast_float::chars_format::general, mark);
    const auto [end, error] = fast_float::from_chars_advanced(first, last, value, options);
    if (error != std::errc() || end != last || !std::isfinite(value)) return false;
  }
  value *= signs[negative];
  return true;
}

/// Western languages seldom have three accented letters in a row, but other code pages look like that.
bool may_be_another_code_page(std::string_view field) {
  return !is_utf8(field) &&
         !std::ranges::search_n(field, 3, true, {}, [](char c) { return (c & 0x80) != 0; }).empty();
}

/// A number is spelt the same whatever the file's decimal mark and grouping.
std::string level_of(Cell cell) {
  if (cell.kind != Cell::Kind::number || level_number(cell.text) == cell.value) return std::move(cell.text);
  return fmt::format("{}", cell.value);
}

}  // namespace

ColumnReader::ColumnReader(std::string name, Kind kind, bool lenient, Index expected_rows)
    : column_{std::move(name)}, kind_(kind), lenient_(lenient), expected_rows_(expected_rows) {
  if (kind == Kind::numbers) {
    start_parsing();
  } else {
    reserve_large(column_.codes, expected_rows);
  }
}

void ColumnReader::start_file(DecimalMark decimal) {
  decimal_ = decimal;
  dictionary_ = {};  // The same field may now mean another number.
}

Cell ColumnReader::interpret(std::string_view field, Index row) {
  Cell cell = read_cell(field, decimal_);
  if (cell.kind != Cell::Kind::number) cell.value = missing_number;
  if (cell.fault != nullptr && !first_stray_) first_stray_ = {row, cell};
  if (cell.grouping_guessed && !first_guess_) first_guess_ = {row, cell};
  if (!first_garbled_ && may_be_another_code_page(field)) first_garbled_ = {row, cell};
  return cell;
}

void ColumnReader::add_new(std::string_view field) {
  const auto code = static_cast<std::int32_t>(cells_.size());
  const Cell::Kind kind = cells_.emplace_back(interpret(field, std::ssize(column_.codes))).kind;
  dictionary_.insert(field, code);
  column_.codes.push_back(code);
  if (kind != Cell::Kind::missing) ++(kind == Cell::Kind::word ? different_words_ : different_numbers_);
  text_bytes_ += field.size();

  if (kind_ == Kind::detect && different_numbers_ >= numbers_before_parsing * (1 + different_words_)) {
    start_parsing();
  } else if (lenient_ && (cells_.size() > most_lenient_levels || text_bytes_ > most_lenient_bytes)) {
    *this = ColumnReader(column_.name, kind_, lenient_, 0);
    state_ = State::given_up;
  }
}

void ColumnReader::add_number(std::string_view field) {
  double value = 0;
  if (!parse_plain_number(field, decimal_.mark, value))
    value = interpret(field, std::ssize(column_.numbers)).value;
  column_.numbers.push_back(value);
}

void ColumnReader::start_parsing() {
  state_ = State::parsing;
  reserve_large(column_.numbers, std::max(expected_rows_, std::ssize(column_.codes)));
  for (const std::int32_t code : std::exchange(column_.codes, {}))
    column_.numbers.push_back(cells_[code].value);
  cells_ = std::vector<Cell>();
  dictionary_ = {};
}

/// A mixed column counts as numeric unless words prevail, both in rows and in variety.
bool ColumnReader::holds_numbers() const {
  if (different_words_ == 0 || different_numbers_ > different_words_) return true;
  if (different_numbers_ == 0) return false;
  Index lead = 0;
  for (const std::int32_t code : column_.codes) {
    if (cells_[code].kind != Cell::Kind::missing) lead += cells_[code].kind == Cell::Kind::word ? -1 : 1;
  }
  return lead >= 0;
}

Column ColumnReader::finish(const RowOrigins& origins, std::vector<std::string>& warnings) && {
  // A lenient column loses nothing by staying text.
  if (state_ == State::coding && kind_ == Kind::detect && !(lenient_ && first_stray_) && holds_numbers()) {
    expected_rows_ = 0;
    start_parsing();
  }
  if (state_ != State::parsing) {
    if (first_garbled_ && !lenient_) {
      warnings.push_back(fmt::format(
          "{}: column {}: text that is not UTF-8 is read as Windows-1252, giving {}; see --encoding",
          origins.place(first_garbled_->row), excerpt(name()), excerpt(first_garbled_->cell.text)));
    }
    for (Cell& cell : cells_) column_.levels.push_back(level_of(std::move(cell)));
    return std::move(column_);
  }
  if (first_stray_ && !lenient_) {
    origins.fail(
        first_stray_->row,
        fmt::format(
            "column {}: {} {}{}", excerpt(name()), excerpt(first_stray_->cell.text), first_stray_->cell.fault,
            kind_ == Kind::detect ? "; if the column holds categories, name it in --categorical" : ""));
  }
  if (first_guess_ && !lenient_) {
    warnings.push_back(
        fmt::format("{}: column {}: {} is read as {}, to match the decimal mark elsewhere; see --decimal",
                    origins.place(first_guess_->row), excerpt(name()), excerpt(first_guess_->cell.text),
                    first_guess_->cell.value));
  }
  return std::move(column_);
}

}  // namespace svrsqp::data
