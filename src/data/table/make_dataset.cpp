#include "data/table/make_dataset.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <svrsqp/table.hpp>

#include "data/columns.hpp"
#include "data/storage.hpp"
#include "data/table/cleaning.hpp"
#include "data/table/placement.hpp"
#include "data/text.hpp"

namespace svrsqp {
namespace data {
namespace {

using Role = ColumnUse::Role;

/// Moves the features out of the table, and describes them in the schema.
std::vector<Placement> take_features(Table& table, bool drop_first, Schema& schema) {
  std::vector<Placement> features;
  std::int32_t next = 0;
  for (std::size_t k = 0; k < table.columns.size(); ++k) {
    if (table.uses[k].role != Role::feature) continue;
    Column& column = table.columns[k];
    name_missing_level(column);
    const Feature& feature =
        schema.features.emplace_back(Feature{column.name, column.levels, drop_first && is_text(column)});
    std::vector<std::int32_t> places;
    if (feature.first_dropped) places.push_back(Placement::nowhere);
    for (Index j = 0; j < width(feature); ++j) places.push_back(next++);
    features.emplace_back(std::move(column), std::move(places));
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
  check_levels(table);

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
  const bool is_dense = has_numbers && 2 * count_entries(features) >= rows * columns;
  std::optional<CodedRows> coded = is_dense ? std::nullopt : code_rows(features, rows, columns);
  const auto storage = is_dense ? store(share(place_dense(std::move(features), rows, columns)),
                                        std::move(targets), std::move(names), std::move(extras))
                                : store(place_sparse(std::move(features), rows, columns), std::move(targets),
                                        std::move(names), std::move(extras));
  storage->coded = std::move(coded);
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
