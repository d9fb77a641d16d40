#include "data/table/cleaning.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "data/columns.hpp"
#include "data/table/lookalikes.hpp"
#include "data/text.hpp"

namespace svrsqp::data {
namespace {

void handle_missing_values(Table& table, const RowCensus& census, const ColumnRoles& roles) {
  const Index count = census.rows - census.complete_rows;
  if (census.complete_rows == 0) throw InputError(census.missing_value + ", and every row misses one");
  if (count > 0 && roles.missing != ColumnRoles::Missing::drop) {
    throw InputError(fmt::format("{}; --missing drop would leave out {} of {} rows", census.missing_value,
                                 count, census.rows));
  }
  table.summary.rows_dropped = count;
}

/// Text that was not asked to be categorical, and has a level for nearly every row, cannot generalise.
void check_variety(const std::string& name, std::span<const std::string> values, Index rows, Table& table) {
  constexpr Index fewest_to_judge = 8;
  const Index levels = std::ssize(values);
  if (levels < fewest_to_judge) return;
  const std::string finding = fmt::format("column {} has {} different values in {} rows, such as {}",
                                          excerpt(name), levels, rows, excerpt(values.front()));
  if (10 * levels > 9 * rows)
    table.fail(finding +
               ", so it looks like an id; leave it out with --ignore, or keep it with --categorical");
  if (levels > 50 && 4 * levels > rows)
    table.summary.warnings.push_back(finding + "; each gets a coefficient, unless --ignore names it");
}

void add_warning(std::string warning, Table& table) {
  if (!warning.empty()) table.summary.warnings.push_back(std::move(warning));
}

void check_totals(Table& table, const RowCensus& census) {
  std::vector<ValueStatistics> columns(census.columns.size());
  std::ranges::transform(census.columns, columns.begin(), &ColumnCount::numbers);
  add_warning(totals_warning(table, census.totals, columns, census.complete_rows), table);
}

KeptLevels keep_levels(TableColumn& column, const ColumnCount& count, Index rows, Table& table) {
  KeptLevels kept;
  for (std::size_t level = 0; level < column.levels.size(); ++level) {
    const bool is_used = count.level_rows[level + 1] > 0;
    kept.codes.push_back(is_used ? static_cast<std::int32_t>(kept.names.size()) : missing_code);
    if (is_used) kept.names.push_back(std::move(column.levels[level]));
  }
  const Index missing = count.level_rows.front();
  const auto [role, categorical] = column.use;
  if (role == ColumnUse::Role::feature && !categorical)
    check_variety(column.name, kept.names, rows - missing, table);
  if (role != ColumnUse::Role::ignored) add_warning(lookalike_warning(column.name, kept.names), table);
  kept.missing = missing > 0 ? static_cast<std::int32_t>(kept.names.size()) : missing_code;
  if (missing > 0) kept.names.emplace_back(missing_level);
  return kept;
}

}  // namespace

void ignore_empty_features(Table& table) {
  for (TableColumn& column : table.columns) {
    if (column.use.role != ColumnUse::Role::feature || !column.is_empty) continue;
    column.use.role = ColumnUse::Role::ignored;
    table.summary.columns_dropped.push_back(fmt::format("{} (empty)", excerpt(column.name)));
  }
}

std::vector<KeptLevels> clean(Table& table, const RowCensus& census, const ColumnRoles& roles) {
  handle_missing_values(table, census, roles);
  check_totals(table, census);
  std::vector<KeptLevels> levels(table.columns.size());
  for (std::size_t k = 0; k < levels.size(); ++k) {
    if (table.columns[k].is_text)
      levels[k] = keep_levels(table.columns[k], census.columns[k], census.complete_rows, table);
  }
  if (!census.bad_weight.empty()) throw InputError(census.bad_weight);
  if (const auto weights = RoleColumns(table, roles).weights;
      weights && census.columns[*weights].numbers.nonzeros == 0)
    table.fail(fmt::format("column {}: every weight is 0", excerpt(roles.weights)));
  if (!census.bad_exposure.empty()) throw InputError(census.bad_exposure);
  return levels;
}

}  // namespace svrsqp::data
