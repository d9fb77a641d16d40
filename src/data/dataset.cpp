#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <svrsqp/dataset.hpp>

#include "data/columns.hpp"
#include "data/entry_checks.hpp"
#include "data/limits.hpp"
#include "data/storage.hpp"

namespace svrsqp {
namespace {

void require_one_per_row(const Vector& values, std::string_view name, Index rows) {
  if (values.size() != rows) {
    throw std::invalid_argument(
        fmt::format("{} has {} entries, but features has {} rows", name, values.size(), rows));
  }
  for (Index i = 0; i < rows; ++i) {
    if (!std::isfinite(values[i])) {
      throw std::invalid_argument(fmt::format("{}[{}] is {}, but must be finite", name, i, values[i]));
    }
  }
}

void require_valid(const DatasetExtras& extras, Index rows, Index columns) {
  for (const Column& column : extras.columns) data::require_valid(column, rows);
  if (const Index width = data::width(extras.schema); !extras.schema.features.empty() && width != columns) {
    throw std::invalid_argument(
        fmt::format("schema describes {} columns, but features has {}", width, columns));
  }
  if (extras.offsets.size() > 0) require_one_per_row(extras.offsets, "offsets", rows);
  if (extras.weights.size() == 0) return;
  require_one_per_row(extras.weights, "weights", rows);
  if (Index i = 0; extras.weights.minCoeff(&i) < 0) {
    throw std::invalid_argument(
        fmt::format("weights[{}] is {}, but must be at least 0", i, extras.weights[i]));
  }
  if (extras.weights.maxCoeff() == 0)
    throw std::invalid_argument("weights are all zero, but one must be above 0");
}

/// Storage with all but the features, whose shape is checked here.
std::shared_ptr<Dataset::Storage> start_storage(Index rows, Index columns, Vector targets, ColumnNames names,
                                                DatasetExtras extras) {
  if (rows < 1) throw std::invalid_argument("features has no rows, but must have at least one");
  if (columns < 1 || columns > data::max_features) {
    throw std::invalid_argument(
        fmt::format("features has {} columns, but must have from 1 to {}", columns, data::max_features));
  }
  require_one_per_row(targets, "targets", rows);
  if (names.size() != 0 && names.size() != columns) {
    throw std::invalid_argument(
        fmt::format("names has {} entries, but features has {} columns", names.size(), columns));
  }
  require_valid(extras, rows, columns);
  auto storage = std::make_shared<Dataset::Storage>();
  storage->targets = std::move(targets);
  storage->extras = std::move(extras);
  storage->names = names.size() == 0 ? ColumnNames::numbered(columns) : std::move(names);
  return storage;
}

/// Storage with all but the rows themselves, whose values a pattern does not need.
std::shared_ptr<Dataset::Storage> start_sparse_storage(const SparseView& features, Vector targets,
                                                       ColumnNames names, DatasetExtras extras) {
  auto storage = start_storage(std::ssize(features.starts) - 1, features.columns, std::move(targets),
                               std::move(names), std::move(extras));
  data::EntrySummary summary = data::check_entries(features);
  storage->column_magnitudes = std::move(summary.column_magnitudes);
  storage->layout = summary.all_equal ? Dataset::Storage::Layout::pattern : Dataset::Storage::Layout::sparse;
  if (!summary.all_equal) return storage;
  if (!features.values.empty()) storage->pattern_value = features.values.front();
  storage->phrases = data::spell_with_phrases(features);
  return storage;
}

}  // namespace

const Dataset::Storage& data::whole_storage(const Dataset& data) {
  if (data.is_whole()) return data.storage();
  throw std::logic_error("the data set's rows are in a file or on several ranks, so they cannot be listed");
}

data::Division data::division_of(const Dataset& data) {
  if (const std::optional<Division>& division = data.storage().division) return *division;
  return {.rows = data.rows(),
          .entries = data.stored_entries(),
          .own_rows = data.rows(),
          .for_each_piece = [data](Detail /*detail*/, const PieceVisitor& visit) { visit(data); }};
}

DenseView data::share(Matrix rows) {
  const auto owner = std::make_shared<const Matrix>(std::move(rows));
  return {owner->rows(), owner->cols(), owner->data(), owner};
}

SparseView data::share(SparseRows rows) {
  const auto owner = std::make_shared<const SparseRows>(std::move(rows));
  return {owner->columns, owner->starts, owner->indices, owner->values, owner};
}

SparseView data::flatten(DenseView rows) {
  return {.columns = rows.columns,
          .values = {rows.values, static_cast<std::size_t>(rows.rows * rows.columns)},
          .owner = std::move(rows.owner)};
}

std::shared_ptr<Dataset::Storage> data::store(DenseView features, Vector targets, ColumnNames names,
                                              DatasetExtras extras) {
  auto storage =
      start_storage(features.rows, features.columns, std::move(targets), std::move(names), std::move(extras));
  if (features.values == nullptr)
    throw std::invalid_argument("features.values is null, but must hold the rows");
  storage->layout = Dataset::Storage::Layout::dense;
  storage->column_magnitudes = data::check_entries(features).column_magnitudes;
  storage->rows = data::flatten(std::move(features));
  return storage;
}

std::shared_ptr<Dataset::Storage> data::store(SparseRows features, Vector targets, ColumnNames names,
                                              DatasetExtras extras) {
  auto storage = start_sparse_storage({features.columns, features.starts, features.indices, features.values},
                                      std::move(targets), std::move(names), std::move(extras));
  if (storage->layout == Dataset::Storage::Layout::pattern) features.values = std::vector<double>();
  storage->rows = data::share(std::move(features));
  return storage;
}

Dataset::Dataset(Matrix features, Vector targets, ColumnNames names, DatasetExtras extras)
    : Dataset(data::share(std::move(features)), std::move(targets), std::move(names), std::move(extras)) {}

Dataset::Dataset(DenseView features, Vector targets, ColumnNames names, DatasetExtras extras)
    : storage_(data::store(std::move(features), std::move(targets), std::move(names), std::move(extras))) {}

Dataset::Dataset(SparseRows features, Vector targets, ColumnNames names, DatasetExtras extras)
    : storage_(data::store(std::move(features), std::move(targets), std::move(names), std::move(extras))) {}

Dataset::Dataset(SparseView features, Vector targets, ColumnNames names, DatasetExtras extras) {
  auto storage = start_sparse_storage(features, std::move(targets), std::move(names), std::move(extras));
  if (storage->layout == Storage::Layout::pattern) features.values = {};
  storage->rows = std::move(features);
  storage_ = std::move(storage);
}

Dataset::Dataset(std::shared_ptr<const Storage> storage) : storage_(std::move(storage)) {}

bool Dataset::is_whole() const { return !storage_->division; }

Index Dataset::rows() const {
  const std::optional<data::Division>& division = storage_->division;
  return division ? division->rows : storage_->targets.size();
}

Index Dataset::columns() const { return storage_->rows.columns; }

Index Dataset::stored_entries() const {
  if (const std::optional<data::Division>& division = storage_->division) return division->entries;
  return storage_->layout == Storage::Layout::dense ? std::ssize(storage_->rows.values)
                                                    : std::ssize(storage_->rows.indices);
}

const Vector& Dataset::targets() const { return data::whole_storage(*this).targets; }

const ColumnNames& Dataset::names() const { return storage_->names; }

const Vector& Dataset::weights() const { return data::whole_storage(*this).extras.weights; }

const Vector& Dataset::offsets() const { return data::whole_storage(*this).extras.offsets; }

const Schema& Dataset::schema() const { return storage_->extras.schema; }

const ReadSummary& Dataset::summary() const { return storage_->summary; }

std::string Dataset::origin(Index row) const {
  if (row < 0 || row >= rows()) {
    throw std::invalid_argument(fmt::format("row is {}, but must be from 0 to {}", row, rows() - 1));
  }
  return data::whole_storage(*this).origins.place(row);
}

}  // namespace svrsqp
