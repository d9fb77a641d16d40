#include "data/table/cleaning.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <unordered_map>

#include "data/columns.hpp"
#include "data/table/levels.hpp"
#include "data/text.hpp"

namespace svrsqp::data {
namespace {

bool is_missing_at(const Column& column, Index row) {
  return is_text(column) ? column.codes[row] == missing_code : std::isnan(column.numbers[row]);
}

/// The first row that misses a value, or that does not; or else the number of rows.
Index first_row_where_missing(const Column& column, bool missing) {
  Index row = 0;
  for (const Index rows = length(column); row < rows && is_missing_at(column, row) != missing;) ++row;
  return row;
}

template <class T>
void erase_rows(std::vector<T>& values, const std::vector<bool>& dropped) {
  std::size_t kept = 0;
  for (std::size_t row = 0; row < values.size(); ++row) {
    if (!dropped[row]) values[kept++] = values[row];
  }
  values.resize(kept);
}

/// Text that was not asked to be categorical, and has a level for nearly every row, cannot generalise.
void check_variety(const Column& column, Table& table) {
  constexpr Index fewest_to_judge = 8;
  const Index levels = std::ssize(column.levels);
  if (levels < fewest_to_judge) return;
  const Index rows = length(column) - std::ranges::count(column.codes, missing_code);
  const std::string finding = fmt::format("column {} has {} different values in {} rows, such as {}",
                                          excerpt(column.name), levels, rows, excerpt(column.levels.front()));
  if (10 * levels > 9 * rows) {
    table.origins.fail(finding +
                       ", so it looks like an id; leave it out with --ignore, or keep it with --categorical");
  }
  if (levels > 50 && 4 * levels > rows)
    table.summary.warnings.push_back(finding + "; each gets a coefficient, unless --ignore names it");
}

/// Levels such as Private, PRIVATE and Private. are probably meant to be one.
void check_spellings(const Column& column, ReadSummary& summary) {
  std::unordered_map<std::string, const std::string*> spellings;
  for (const std::string& level : column.levels) {
    std::string plain = lower_case(level);
    if (plain.ends_with('.')) plain.pop_back();
    const auto [other, is_new] = spellings.emplace(plain, &level);
    if (is_new || plain.size() < 2) continue;
    summary.warnings.push_back(fmt::format("column {}: {} and {} count as different values",
                                           excerpt(column.name), excerpt(*other->second), excerpt(level)));
    return;
  }
}

}  // namespace

void settle_kinds(Table& table) {
  for (std::size_t k = 0; k < table.columns.size(); ++k) {
    Column& column = table.columns[k];
    ColumnUse& use = table.uses[k];
    if (use.role != ColumnUse::Role::modifier && (use.categorical || is_text(column))) {
      make_levels(column);
    } else if (use.role != ColumnUse::Role::ignored) {
      make_numbers(column, table.origins);
    }
    if (use.role == ColumnUse::Role::feature && first_row_where_missing(column, false) == length(column)) {
      use.role = ColumnUse::Role::ignored;
      table.summary.columns_dropped.push_back(fmt::format("{} (empty)", excerpt(column.name)));
    }
  }
}

void handle_missing_values(Table& table, ColumnRoles::Missing policy) {
  const Index rows = length(table.columns.front());
  std::vector<bool> dropped(rows);
  std::pair<Index, std::size_t> first(rows, 0);  // The row and the column
  for (std::size_t k = 0; k < table.columns.size(); ++k) {
    const Column& column = table.columns[k];
    if (table.uses[k].role == ColumnUse::Role::ignored ||
        (table.uses[k].role == ColumnUse::Role::feature && is_text(column)))
      continue;
    const Index start = first_row_where_missing(column, true);
    first = std::min(first, {start, k});
    for (Index row = start; row < rows; ++row) dropped[row] = dropped[row] || is_missing_at(column, row);
  }
  if (first.first == rows) return;

  const Index count = std::count(dropped.begin(), dropped.end(), true);
  const std::string cause =
      fmt::format("column {}: the value is missing", excerpt(table.columns[first.second].name));
  if (count == rows) table.origins.fail(first.first, cause + ", and every row misses one");
  if (policy == ColumnRoles::Missing::error) {
    table.origins.fail(first.first,
                       fmt::format("{}; --missing drop would leave out {} of {} rows", cause, count, rows));
  }
  for (Column& column : table.columns) {
    erase_rows(column.numbers, dropped);
    erase_rows(column.codes, dropped);
    if (is_text(column)) make_levels(column);
  }
  table.origins = table.origins.without(dropped);
  table.summary.rows_dropped = count;
}

void check_levels(Table& table) {
  for (std::size_t k = 0; k < table.columns.size(); ++k) {
    const auto [role, categorical] = table.uses[k];
    if (role == ColumnUse::Role::feature && !categorical) check_variety(table.columns[k], table);
    if (role != ColumnUse::Role::ignored) check_spellings(table.columns[k], table.summary);
  }
}

}  // namespace svrsqp::data
