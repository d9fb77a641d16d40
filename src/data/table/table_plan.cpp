#include "data/table/table_plan.hpp"

#include <fmt/format.h>

#include <cmath>

#include "data/columns.hpp"
#include "data/limits.hpp"
#include "data/table/declared_levels.hpp"

namespace svrsqp::data {
namespace {

Index entries_of(const Placement& feature, const RowCensus& census) {
  const ColumnCount& count = census.columns[feature.column];
  Index entries = count.numbers.nonzeros;
  for (std::size_t k = 0; k < feature.places.size(); ++k)
    entries += feature.places[k] == Placement::nowhere ? 0 : count.level_rows[k];
  return entries;
}

}  // namespace

TablePlan::TablePlan(Table table, const RowCensus& census, const ColumnRoles& roles,
                     Dataset::Storage& storage)
    : roles_(table, roles), levels_(clean(table, census, roles)) {
  storage.extras.schema = {.target = roles.target,
                           .weights = roles.weights,
                           .offset = roles.offset,
                           .exposure = roles.exposure,
                           .columns = std::move(table.names)};
  plan_columns(table, census, roles, storage);
  if (width_ == 0) table.fail("the table has no column left to predict from");
  storage.summary = std::move(table.summary);
  storage.names = coefficient_names(storage.extras.schema);
  plan_layout(census, storage);
  list_wanted_columns();
}

void TablePlan::plan_columns(const Table& table, const RowCensus& census, const ColumnRoles& roles,
                             Dataset::Storage& storage) {
  Schema& schema = storage.extras.schema;
  for (std::size_t k = 0; k < table.columns.size(); ++k) {
    const TableColumn& column = table.columns[k];
    if (column.is_text && roles.levels.contains(column.name))
      schema.declared_levels[column.name] = declare_levels(table, column.name, roles, levels_[k]);
    std::vector<std::string>& levels = levels_[k].names;
    is_text_.push_back(column.is_text);
    if (census.columns[k].has_gaps) with_gaps_.push_back(k);
    if (!column.is_kept) {
      storage.columns_not_kept.push_back(column.name);
    } else if (column.use.role == ColumnUse::Role::target) {
      schema.labels = std::move(levels);
    } else if (column.use.role != ColumnUse::Role::feature) {
      storage.extras.columns.push_back({.name = column.name, .levels = std::move(levels)});
      others_.push_back(k);
    } else {
      schema.features.push_back({column.name, std::move(levels), roles.drop_first && column.is_text});
      Placement& feature =
          features_.emplace_back(k, schema.features.back(), static_cast<std::int32_t>(width_));
      if (column.is_text) feature.place_levels(levels_[k].codes, levels_[k].missing);
      feature.is_in_every_row = entries_of(feature, census) == census.complete_rows;
      width_ += feature.width;
      if (width_ > max_features)
        table.fail(fmt::format("the table needs more than {} coefficients", max_features));
    }
  }
}

void TablePlan::plan_layout(const RowCensus& census, Dataset::Storage& storage) {
  Uniformity uniformity = census.uniformity;
  bool has_numbers = false;
  storage.column_magnitudes.setOnes(width_);
  for (const Placement& feature : features_) {
    if (feature.is_text() && feature.width > 0) uniformity.add(1.0);
    if (feature.is_text()) continue;
    has_numbers = true;
    storage.column_magnitudes[feature.first] = census.columns[feature.column].numbers.magnitude;
  }
  const Index stored = entries(census);
  if (!has_numbers || 2 * stored < census.complete_rows * width_) {
    layout_ = uniformity.holds ? Layout::pattern : Layout::sparse;
    storage.pattern_value = uniformity.pattern_value();
    coder_ = RecordCoder::plan(features_, census.complete_rows, stored, width_);
    if (coder_) storage.coded = coder_->shape();
  }
  storage.layout = layout_;
  storage.rows.columns = width_;
}

void TablePlan::list_wanted_columns() {
  auto& [for_targets, for_rows, for_columns] = wanted_;
  for_targets = with_gaps_;
  for (const auto& column : {std::optional(roles_.target), roles_.weights, roles_.offset, roles_.exposure}) {
    if (column) for_targets.push_back(*column);
  }
  for_rows = for_targets;
  for (const Placement& feature : features_) for_rows.push_back(feature.column);
  for_columns = for_rows;
  for_columns.insert(for_columns.end(), others_.begin(), others_.end());
}

Index TablePlan::entries(const RowCensus& census) const {
  Index total = 0;
  for (const Placement& feature : features_) total += entries_of(feature, census);
  return total;
}

template <class T>
void TablePlan::copy_column(Chunk& chunk, std::size_t column, T* values) const {
  if (is_text_[column]) {
    const KeptLevels& kept = levels_[column];
    for (const std::int32_t level : chunk.levels(column))
      *values++ = level == missing_code ? kept.missing : kept.codes[level];
  } else if constexpr (std::is_same_v<T, double>) {
    std::ranges::copy(chunk.numbers(column), values);
  }
}

void TablePlan::place_targets(Chunk& chunk, PlacedRows& rows, Index row) const {
  copy_column(chunk, roles_.target, rows.targets.data() + row);
  if (roles_.weights) copy_column(chunk, *roles_.weights, rows.weights.data() + row);
  if (roles_.offset) copy_column(chunk, *roles_.offset, rows.offsets.data() + row);
  if (!roles_.exposure) return;
  double* offset = rows.offsets.data() + row;
  for (const double exposure : chunk.numbers(*roles_.exposure)) {
    *offset = (roles_.offset ? *offset : 0) + std::log(exposure);
    ++offset;
  }
}

void TablePlan::place_features(Chunk& chunk, PlacedRows& rows, RowCursor& cursor) const {
  if (layout_ == Layout::dense)
    return place_dense(chunk, features_, width_, rows.values.data() + (cursor.row * width_));
  cursor.entry = place_sparse(chunk, features_, cursor.entry,
                              {rows.starts.data() + cursor.row + 1, rows.indices.data(), rows.values.data()});
  if (coder_ && rows.records.data() != nullptr)
    coder_->write(chunk, features_, rows.records.data() + (cursor.row * coder_->shape().stride));
}

void TablePlan::place(const TablePiece& piece, Detail detail, PlacedRows& rows, RowCursor& cursor) const {
  const Index rows_between_releases = std::max<Index>(4096, (Index{1} << 22) / std::ssize(piece.columns));
  Index released = piece.first;
  for (Chunk chunk(piece); chunk.next(with_gaps_); cursor.row += chunk.size()) {
    chunk.add_origins(cursor.origins);
    place_targets(chunk, rows, cursor.row);
    if (detail != Detail::targets) place_features(chunk, rows, cursor);
    for (std::size_t k = 0; detail == Detail::columns && k < others_.size(); ++k) {
      Column& column = rows.columns[k];
      is_text_[others_[k]] ? copy_column(chunk, others_[k], column.codes.data() + cursor.row)
                           : copy_column(chunk, others_[k], column.numbers.data() + cursor.row);
    }
    if (piece.release && chunk.end() - released >= rows_between_releases)
      piece.release(std::exchange(released, chunk.end()), chunk.end());
  }
}

}  // namespace svrsqp::data
