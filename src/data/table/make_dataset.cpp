#include "data/table/make_dataset.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <svrsqp/table.hpp>

#include "data/columns.hpp"
#include "data/storage.hpp"
#include "data/table/levels.hpp"
#include "data/table/placement.hpp"
#include "data/text.hpp"

namespace svrsqp {
namespace data {
namespace {

using Role = ColumnUse::Role;

bool is_missing_at(const Column& column, Index row) {
  return is_text(column) ? column.codes[row] == missing_code : std::isnan(column.numbers[row]);
}

/// The first row that misses a value, or that does not; or else the number of rows.
Index first_row_where_missing(const Column& column, bool missing) {
  Index row = 0;
  for (const Index rows = length(column); row < rows && is_missing_at(column, row) != missing;) ++row;
  return row;
}

/// Makes each column numeric or text, and ignores features that are empty throughout.
void settle_kinds(Table& table) {
  for (std::size_t k = 0; k < table.columns.size(); ++k) {
    Column& column = table.columns[k];
    ColumnUse& use = table.uses[k];
    if (use.role != Role::modifier && (use.categorical || is_text(column))) {
      make_levels(column);
    } else if (use.role != Role::ignored) {
      make_numbers(column, table.origins);
    }
    if (use.role == Role::feature && first_row_where_missing(column, false) == length(column)) {
      use.role = Role::ignored;
      table.summary.columns_dropped.push_back(fmt::format("{} (empty)", excerpt(column.name)));
    }
  }
}

template <class T>
void erase_rows(std::vector<T>& values, const std::vector<bool>& dropped) {
  std::size_t kept = 0;
  for (std::size_t row = 0; row < values.size(); ++row) {
    if (!dropped[row]) values[kept++] = values[row];
  }
  values.resize(kept);
}

void handle_missing_values(Table& table, ColumnRoles::Missing policy) {
  const Index rows = length(table.columns.front());
  std::vector<bool> dropped(rows);
  std::pair<Index, std::size_t> first(rows, 0);  // The row and the column
  for (std::size_t k = 0; k < table.columns.size(); ++k) {
    const Column& column = table.columns[k];
    if (table.uses[k].role == Role::ignored || (table.uses[k].role == Role::feature && is_text(column)))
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

/// Moves the features out of the table, and describes them in the schema.
std::vector<Placement> take_features(Table& table, bool drop_first, Schema& schema) {
  std::vector<Placement> features;
  std::int32_t next = 0;
  for (std::size_t k = 0; k < table.columns.size(); ++k) {
    if (table.uses[k].role != Role::feature) continue;
    auto& [column, places] = features.emplace_back(Placement{std::move(table.columns[k]), {}});
    if (!table.uses[k].categorical) check_variety(column, table);
    name_missing_level(column);
    const Feature& feature =
        schema.features.emplace_back(Feature{column.name, column.levels, drop_first && is_text(column)});
    if (feature.first_dropped) places.push_back(Placement::nowhere);
    for (Index j = 0; j < width(feature); ++j) places.push_back(next++);
  }
  if (next == 0) table.origins.fail("the table has no column left to predict from");
  return features;
}

const Column* column_named(const Table& table, const std::string& name) {
  return name.empty() ? nullptr : &*std::ranges::find(table.columns, name, &Column::name);
}

Vector to_vector(const std::vector<double>& values) {
  return Eigen::Map<const Vector>(values.data(), std::ssize(values));
}

Vector checked_weights(const Column* column, const RowOrigins& origins) {
  if (column == nullptr) return {};
  const std::vector<double>& weights = column->numbers;
  const auto negative = std::ranges::find_if(weights, [](double weight) { return weight < 0; });
  if (negative != weights.end()) {
    origins.fail(
        negative - weights.begin(),
        fmt::format("column {}: the weight is {}, but must be at least 0", excerpt(column->name), *negative));
  }
  if (std::ranges::max(weights) == 0)
    origins.fail(fmt::format("column {}: every weight is 0", excerpt(column->name)));
  return to_vector(weights);
}

Vector take_targets(Column column, Schema& schema) {
  schema.labels = std::move(column.levels);
  if (is_text(column)) column.numbers.assign(column.codes.begin(), column.codes.end());
  return to_vector(column.numbers);
}

}  // namespace

Dataset to_dataset(Table table, const ColumnRoles& roles) {
  settle_kinds(table);
  handle_missing_values(table, roles.missing);

  DatasetExtras extras{
      .weights = checked_weights(column_named(table, roles.weights), table.origins),
      .offsets = to_vector(total_offsets(column_named(table, roles.offset),
                                         column_named(table, roles.exposure), table.origins)),
      .schema = {.target = roles.target,
                 .weights = roles.weights,
                 .offset = roles.offset,
                 .exposure = roles.exposure,
                 .columns = std::move(table.names)}};
  std::vector<Placement> features = take_features(table, roles.drop_first, extras.schema);
  Vector targets;
  for (std::size_t k = 0; k < table.columns.size(); ++k) {
    if (table.uses[k].role == Role::target) {
      targets = take_targets(std::move(table.columns[k]), extras.schema);
    } else if (table.uses[k].role != Role::feature) {
      extras.columns.push_back(std::move(table.columns[k]));
    }
  }

  ColumnNames names = coefficient_names(extras.schema);
  const Index rows = targets.size();
  const Index columns = names.size();
  const bool has_numbers =
      std::ranges::any_of(features, [](const Placement& feature) { return !is_text(feature.column); });
  const auto storage = has_numbers && 2 * count_entries(features) >= rows * columns
                           ? store(share(place_dense(std::move(features), rows, columns)), std::move(targets),
                                   std::move(names), std::move(extras))
                           : store(place_sparse(std::move(features), rows, columns), std::move(targets),
                                   std::move(names), std::move(extras));
  storage->origins = std::move(table.origins);
  storage->summary = std::move(table.summary);
  storage->columns_not_kept = std::move(table.not_kept);
  return Dataset(storage);
}

}  // namespace data

Dataset make_dataset(std::vector<Column> columns, const ColumnRoles& roles) {
  data::Table table{.columns = std::move(columns)};
  for (const Column& column : table.columns) {
    data::require_valid(column, data::length(table.columns.front()));
    table.names.push_back(column.name);
  }
  if (table.columns.empty() || data::length(table.columns.front()) == 0)
    table.origins.fail("the table has no rows");
  if (const std::string fault = data::role_fault(table.names, roles); !fault.empty())
    table.origins.fail(fault);
  table.uses = data::column_uses(table.names, roles);
  return data::to_dataset(std::move(table), roles);
}

}  // namespace svrsqp
