#include "data/columns.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <svrsqp/error.hpp>

#include "data/number.hpp"
#include "data/text.hpp"

namespace svrsqp::data {

void require_valid(const Column& column, Index rows) {
  if (length(column) != rows) {
    throw std::invalid_argument(fmt::format("column {} has {} entries, but must have one for each of {} rows",
                                            excerpt(column.name), length(column), rows));
  }
  for (const std::int32_t code : column.codes) {
    if (code >= missing_code && code < std::ssize(column.levels)) continue;
    throw std::invalid_argument(fmt::format("column {} has the code {}, but its codes must be from -1 to {}",
                                            excerpt(column.name), code, std::ssize(column.levels) - 1));
  }
}

void require_table(std::span<const Column> columns) {
  for (const Column& column : columns) require_valid(column, length(columns.front()));
  if (columns.empty() || length(columns.front()) == 0) throw InputError("the table has no rows");
}

Index width(const Feature& feature) {
  return feature.levels.empty() ? 1 : std::ssize(feature.levels) - (feature.first_dropped ? 1 : 0);
}

Index width(const Schema& schema) {
  Index total = 0;
  for (const Feature& feature : schema.features) total += width(feature);
  return total;
}

ColumnNames coefficient_names(const Schema& schema) {
  std::vector<std::string> names;
  for (const Feature& feature : schema.features) {
    if (feature.levels.empty()) names.push_back(feature.name);
    for (std::size_t k = feature.first_dropped ? 1 : 0; k < feature.levels.size(); ++k) {
      names.push_back(fmt::format("{}[{}]", feature.name, feature.levels[k]));
    }
  }
  return ColumnNames(std::move(names));
}

double level_number(std::string_view level) {
  double value = 0;
  return parse_number(level, value) == nullptr ? value : missing_number;
}

double truth_value(std::string_view text) {
  if (text == "True" || text == "TRUE" || text == "true") return 1;
  return text == "False" || text == "FALSE" || text == "false" ? 0 : missing_number;
}

bool are_truth_values(std::span<const std::string> levels) {
  return std::ranges::all_of(levels, [](const std::string& level) {
    return level == missing_level || !std::isnan(truth_value(level));
  });
}

double number_or_truth(std::string_view level) {
  const double truth = truth_value(level);
  return std::isnan(truth) ? level_number(level) : truth;
}

void name_missing_level(Column& column) {
  if (std::ranges::find(column.codes, missing_code) == column.codes.end()) return;
  const auto code =
      static_cast<std::int32_t>(std::ranges::find(column.levels, missing_level) - column.levels.begin());
  if (code == std::ssize(column.levels)) column.levels.emplace_back(missing_level);
  std::ranges::replace(column.codes, missing_code, code);
}

}  // namespace svrsqp::data
