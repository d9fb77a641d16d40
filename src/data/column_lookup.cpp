#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <svrsqp/dataset.hpp>
#include <svrsqp/error.hpp>

#include "data/columns.hpp"
#include "data/storage.hpp"
#include "data/text.hpp"

namespace svrsqp {
namespace {

/// Calls visit(row, column − first, value) for the non-zero entries in `count` columns from `first`.
template <class Visit>
void for_each_entry_in(const Dataset& data, Index first, Index count, const Visit& visit) {
  using Layout = Dataset::Storage::Layout;
  const Dataset::Storage& storage = data.storage();
  const SparseView& rows = storage.rows;
  for (Index i = 0; i < data.rows(); ++i) {
    if (storage.layout == Layout::dense) {
      for (Index j = 0; j < count; ++j) {
        if (const double value = rows.values[(i * rows.columns) + first + j]; value != 0) visit(i, j, value);
      }
      continue;
    }
    for (auto k = rows.starts[i]; k < rows.starts[i + 1] && rows.indices[k] < first + count; ++k) {
      const double value = storage.layout == Layout::pattern ? storage.pattern_value : rows.values[k];
      if (rows.indices[k] >= first && value != 0) visit(i, rows.indices[k] - first, value);
    }
  }
}

Column recover_feature(const Dataset& data, const Feature& feature, Index first) {
  Column column{.name = feature.name, .levels = feature.levels};
  if (feature.levels.empty()) {
    column.numbers.resize(data.rows());
    for_each_entry_in(data, first, 1, [&](Index i, Index, double value) { column.numbers[i] = value; });
    return column;
  }
  column.codes.resize(data.rows());
  for_each_entry_in(data, first, data::width(feature), [&](Index i, Index j, double) {
    column.codes[i] = static_cast<std::int32_t>(feature.first_dropped ? j + 1 : j);
  });
  return column;
}

Column recover_target(const Dataset& data) {
  Column column{.name = data.schema().target, .levels = data.schema().labels};
  const std::span<const double> targets(data.targets().data(), data.rows());
  if (column.levels.empty()) {
    column.numbers.assign(targets.begin(), targets.end());
    return column;
  }
  for (const double target : targets) {
    const bool is_label = target >= 0 && target < static_cast<double>(column.levels.size());
    column.codes.push_back(is_label ? static_cast<std::int32_t>(target) : data::missing_code);
  }
  return column;
}

std::optional<Column> find_raw_column(const Dataset& data, std::string_view name) {
  const std::vector<Column>& others = data::whole_storage(data).extras.columns;
  if (const auto found = std::ranges::find(others, name, &Column::name); found != others.end()) return *found;
  if (std::ranges::count(data.storage().columns_not_kept, name) > 0) {
    throw InputError(fmt::format("column {} was ignored, and holds too much different text to have been kept",
                                 data::excerpt(name)));
  }
  const Schema& schema = data.schema();
  if (!name.empty() && name == schema.target) return recover_target(data);
  Index first = 0;
  for (const Feature& feature : schema.features) {
    if (feature.name == name) return recover_feature(data, feature, first);
    first += data::width(feature);
  }
  const std::optional<Index> index = schema.features.empty() ? data.names().find(name) : std::nullopt;
  if (!index) return std::nullopt;
  return recover_feature(data, {std::string(name)}, *index);
}

void add_numbers_of_levels(Column& column) {
  std::vector<double> values(column.levels.size());
  const bool has_other_words = std::ranges::any_of(column.levels, [](const std::string& level) {
    return level != data::missing_level && std::isnan(data::number_or_truth(level));
  });
  std::ranges::transform(column.levels, values.begin(),
                         has_other_words ? data::level_number : data::number_or_truth);
  const auto numbers = std::ranges::count_if(values, [](double value) { return !std::isnan(value); });
  const auto words = std::ssize(values) - numbers - std::ranges::count(column.levels, data::missing_level);
  column.numbers.clear();
  if (numbers == 0 || numbers < words) return;
  for (const std::int32_t code : column.codes) column.numbers.push_back(values[code]);
}

}  // namespace

std::optional<Column> Dataset::column(std::string_view name) const {
  std::optional<Column> column = find_raw_column(*this, name);
  if (column && data::is_text(*column)) {
    data::name_missing_level(*column);
    add_numbers_of_levels(*column);
  }
  return column;
}

std::vector<std::string> Dataset::table_columns() const {
  std::vector<std::string> names;
  for (const Feature& feature : schema().features) names.push_back(feature.name);
  if (!schema().target.empty()) names.push_back(schema().target);
  for (const Column& column : storage_->extras.columns) names.push_back(column.name);
  return names;
}

}  // namespace svrsqp
