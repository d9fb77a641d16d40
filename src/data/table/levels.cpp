#include "data/table/levels.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <unordered_map>
#include <utility>

#include "data/columns.hpp"
#include "data/number.hpp"
#include "data/table/cells.hpp"
#include "data/text.hpp"

namespace svrsqp::data {
namespace {

void code_numbers(Column& column) {
  std::unordered_map<double, std::int32_t> codes;
  column.levels.clear();
  for (const double number : std::exchange(column.numbers, {})) {
    if (std::isnan(number)) {
      column.codes.push_back(missing_code);
      continue;
    }
    const auto [found, is_new] = codes.try_emplace(number, static_cast<std::int32_t>(codes.size()));
    if (is_new) column.levels.push_back(fmt::format("{}", number == 0 ? 0 : number));
    column.codes.push_back(found->second);
  }
}

struct SortedLevel {
  std::string text;
  double number = 0;  // Infinite for a word
  std::int32_t code = 0;
};

SortedLevel tidy_level(std::string_view level, std::int32_t code) {
  std::string text(trim(repair_utf8(level)));
  const double number = level_number(text);
  if (std::isnan(number)) return {std::move(text), HUGE_VAL, code};
  const std::size_t last = text.find_last_not_of('0');
  if (last != std::string::npos && last > 0 && text[last] == '.' && is_digit(text[last - 1]))
    text.resize(last);
  return {std::move(text), number, code};
}

}  // namespace

std::vector<Index> count_codes(const Column& column) {
  std::vector<Index> counts(column.levels.size() + 1);
  for (const std::int32_t code : column.codes) ++counts[code + 1];
  return counts;
}

void make_levels(Column& column) {
  if (!is_text(column)) code_numbers(column);
  column.numbers = std::vector<double>();
  const std::vector<Index> counts = count_codes(column);
  std::vector<SortedLevel> sorted;
  for (std::int32_t code = 0; code < std::ssize(column.levels); ++code) {
    if (counts[code + 1] == 0) continue;
    SortedLevel level = tidy_level(column.levels[code], code);
    if (!is_missing(level.text)) sorted.push_back(std::move(level));
  }
  std::ranges::sort(sorted, {}, [](const SortedLevel& level) { return std::tie(level.number, level.text); });

  std::vector<std::int32_t> new_codes(counts.size(), missing_code);
  column.levels.clear();
  for (SortedLevel& level : sorted) {
    if (column.levels.empty() || column.levels.back() != level.text)
      column.levels.push_back(std::move(level.text));
    new_codes[level.code + 1] = static_cast<std::int32_t>(column.levels.size() - 1);
  }
  for (std::int32_t& code : column.codes) code = new_codes[code + 1];
}

std::string level_spelling(std::string_view level) {
  const std::string text = tidy_level(level, 0).text;
  return is_missing(text) ? std::string(missing_level) : text;
}

void make_numbers(Column& column, const RowOrigins& origins) {
  const auto reject = [&](Index row, std::string_view text, const char* fault) {
    origins.fail(row, fmt::format("column {}: {} {}", excerpt(column.name), excerpt(text), fault));
  };
  if (is_text(column)) column.numbers.clear();
  for (const std::int32_t code : std::exchange(column.codes, {})) {
    const std::string_view text = code == missing_code ? std::string_view() : trim(column.levels[code]);
    double value = truth_value(text);
    const char* fault = is_missing(text) || !std::isnan(value) ? nullptr : parse_number(text, value);
    if (fault != nullptr) reject(std::ssize(column.numbers), text, fault);
    column.numbers.push_back(value);
  }
  column.levels.clear();
  const auto infinite = std::ranges::find_if(column.numbers, [](double value) { return std::isinf(value); });
  if (infinite != column.numbers.end()) {
    reject(infinite - column.numbers.begin(), fmt::format("{}", *infinite), "is not finite");
  }
}

}  // namespace svrsqp::data
