#include "data/table/column_reader.hpp"

#include <algorithm>

#include "data/columns.hpp"
#include "data/number.hpp"
#include "data/pages.hpp"
#include "data/table/words.hpp"
#include "data/text.hpp"

namespace svrsqp::data {
namespace {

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

}  // namespace

ColumnReader::ColumnReader(std::string name, ColumnRule rule, Index expected_rows)
    : column_{std::move(name)}, rule_(rule), expected_rows_(expected_rows) {
  if (rule.kind == ColumnRule::Kind::numbers) {
    start_parsing();
  } else {
    reserve_large(column_.codes, expected_rows);
  }
}

void ColumnReader::follow(const ColumnTally& earlier) {
  earlier_words_ = earlier.variety.words;
  if (earlier.form == Form::parsed && tally_.form == Form::coded) start_parsing();
}

void ColumnReader::start_file(DecimalMark decimal, const Place& place) {
  decimal_ = decimal;
  place_ = &place;
  dictionary_ = {};  // The same field may now mean another number.
  earlier_files_.extend(tally_.spellings);
}

Cell ColumnReader::interpret(std::string_view field) {
  Cell cell = read_cell(field, decimal_);
  if (const double truth = truth_value(cell.text);
      rule_.kind == ColumnRule::Kind::numbers && !std::isnan(truth))
    return {.kind = Cell::Kind::number, .text = std::move(cell.text), .value = truth};
  if (cell.kind != Cell::Kind::number) cell.value = missing_number;
  if (cell.fault != nullptr && !tally_.stray) tally_.stray = {*place_, cell.text, cell.fault};
  if (cell.grouping_guessed && !tally_.guess) tally_.guess = {*place_, cell.text, {}, cell.value};
  if (!tally_.garbled && may_be_another_code_page(field)) tally_.garbled = {*place_, cell.text};
  return cell;
}

void ColumnReader::add_new(std::string_view field) {
  const Cell cell = interpret(field);
  Spelling spelling{std::string(field), cell.kind, cell.value};
  const std::optional<std::int32_t> known = earlier_files_.find(spelling);
  const std::int32_t code = known.value_or(static_cast<std::int32_t>(tally_.spellings.size()));
  dictionary_.insert(field, code);
  column_.codes.push_back(code);
  if (known) return;
  tally_.add(std::move(spelling));
  if ((shows_numbers() && tally_.variety.numbers >= patience_) ||
      (rule_.lenient && tally_.has_too_much_text()))
    stop_coding();
}

void ColumnReader::add_number(std::string_view field) {
  double value = 0;
  if (!parse_plain_number(field, decimal_.mark, value)) value = interpret(field).value;
  column_.numbers.push_back(value);
}

void ColumnReader::expect(Index rows) {
  if (tally_.form == Form::coded) map_ahead(column_.codes, rows);
  if (tally_.form == Form::parsed) map_ahead(column_.numbers, rows);
}

bool ColumnReader::shows_numbers() const {
  return rule_.kind == ColumnRule::Kind::detect && tally_.variety.shows_numbers(earlier_words_);
}

void ColumnReader::stop_coding() {
  if (shows_numbers()) return start_parsing();
  tally_.form = Form::given_up;
  column_.codes = std::vector<std::int32_t>();
  keep_spellings(0);
}

void ColumnReader::start_parsing() {
  tally_.form = Form::parsed;
  reserve_large(column_.numbers, std::max(expected_rows_, std::ssize(column_.codes)));
  for (const std::int32_t code : std::exchange(column_.codes, {}))
    column_.numbers.push_back(tally_.spellings[code].value);
  keep_spellings(spellings_in_use_);
}

void ColumnReader::keep_spellings(std::size_t count) {
  tally_.spellings.resize(count);
  tally_.spellings.shrink_to_fit();
  dictionary_ = {};
  earlier_files_ = {};
}

void ColumnReader::count_rows() {
  std::vector<std::int8_t> votes;
  votes.reserve(tally_.spellings.size());
  for (const Spelling& spelling : tally_.spellings) {
    votes.push_back(spelling.kind == Cell::Kind::missing ? 0 : spelling.kind == Cell::Kind::word ? -1 : 1);
  }
  Index lead = 0;
  if (!votes.empty() && std::ranges::count(votes, votes.front()) == std::ssize(votes)) {
    lead = votes.front() * std::ssize(column_.codes);
  } else {
    for (const std::int32_t code : column_.codes) lead += votes[code];
  }
  tally_.lead_of_numbers += lead;
}

void ColumnReader::clear_rows() {
  count_rows();
  spellings_in_use_ = tally_.spellings.size();
  column_.codes.clear();
  column_.numbers.clear();
}

ColumnTally ColumnReader::finish() {
  count_rows();
  dictionary_ = {};
  earlier_files_ = {};
  return std::move(tally_);
}

}  // namespace svrsqp::data
