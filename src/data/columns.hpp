#pragma once

#include <limits>
#include <span>
#include <string_view>
#include <svrsqp/column_names.hpp>
#include <svrsqp/schema.hpp>
#include <svrsqp/types.hpp>

namespace svrsqp::data {

inline constexpr double missing_number = std::numeric_limits<double>::quiet_NaN();
inline constexpr std::int32_t missing_code = -1;
inline constexpr std::string_view missing_level = "NA";

inline bool is_text(const Column& column) { return !column.codes.empty(); }
inline Index length(const Column& column) {
  return is_text(column) ? std::ssize(column.codes) : std::ssize(column.numbers);
}

/// Throws std::invalid_argument for another number of rows, or a code that is out of range.
void require_valid(const Column& column, Index rows);

/// The same for each column of a table, and InputError if it has no rows.
void require_table(std::span<const Column> columns);

/// The number of coefficients.
Index width(const Feature& feature);
Index width(const Schema& schema);

/// `age` for a numeric feature, and `sex[Female]` for a level.
ColumnNames coefficient_names(const Schema& schema);

/// NaN unless the level is a finite number.
double level_number(std::string_view level);

/// 1 for True, TRUE and true, 0 for their opposites, and otherwise NaN.
double truth_value(std::string_view text);

/// Whether every level but "NA" has a `truth_value`.
bool are_truth_values(std::span<const std::string> levels);

/// `level_number`, or else `truth_value`.
double number_or_truth(std::string_view level);

/// Gives missing values the level "NA".
void name_missing_level(Column& column);

}  // namespace svrsqp::data
