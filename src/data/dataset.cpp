#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <svrsqp/dataset.hpp>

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

void require_valid(const DatasetExtras& extras, Index rows) {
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
  require_valid(extras, rows);
  auto storage = std::make_shared<Dataset::Storage>();
  storage->targets = std::move(targets);
  storage->extras = std::move(extras);
  storage->names = names.size() == 0 ? ColumnNames::numbered(columns) : std::move(names);
  return storage;
}

}  // namespace

Dataset::Dataset(Matrix features, Vector targets, ColumnNames names, DatasetExtras extras) {
  auto storage = start_storage(features.rows(), features.cols(), std::move(targets), std::move(names),
                               std::move(extras));
  storage->layout = Storage::Layout::dense;
  storage->column_magnitudes = data::check_entries(features).column_magnitudes;
  storage->dense = std::move(features);
  storage_ = std::move(storage);
}

Dataset::Dataset(SparseRows features, Vector targets, ColumnNames names, DatasetExtras extras) {
  auto storage = start_storage(std::ssize(features.starts) - 1, features.columns, std::move(targets),
                               std::move(names), std::move(extras));
  data::EntrySummary summary = data::check_entries(features);
  storage->layout = summary.all_equal ? Storage::Layout::pattern : Storage::Layout::sparse;
  storage->column_magnitudes = std::move(summary.column_magnitudes);
  if (summary.all_equal && !features.values.empty()) {
    storage->pattern_value = features.values.front();
    features.values = std::vector<double>();
  }
  if (summary.all_equal) storage->phrases = data::spell_with_phrases(features);
  storage->sparse = std::move(features);
  storage_ = std::move(storage);
}

Dataset::Dataset(std::shared_ptr<const Storage> storage) : storage_(std::move(storage)) {}

Index Dataset::rows() const { return storage_->targets.size(); }

Index Dataset::columns() const {
  return storage_->layout == Storage::Layout::dense ? storage_->dense.cols() : storage_->sparse.columns;
}

Index Dataset::stored_entries() const {
  return storage_->layout == Storage::Layout::dense ? storage_->dense.size()
                                                    : std::ssize(storage_->sparse.indices);
}

const Vector& Dataset::targets() const { return storage_->targets; }

const ColumnNames& Dataset::names() const { return storage_->names; }

const Vector& Dataset::weights() const { return storage_->extras.weights; }

const Vector& Dataset::offsets() const { return storage_->extras.offsets; }

const Schema& Dataset::schema() const { return storage_->extras.schema; }

std::string Dataset::origin(Index row) const {
  if (row < 0 || row >= rows()) {
    throw std::invalid_argument(fmt::format("row is {}, but must be from 0 to {}", row, rows() - 1));
  }
  const auto& runs = storage_->line_runs;
  if (runs.empty()) return fmt::format("row {}", row + 1);
  const LineRun& run = *std::prev(std::ranges::upper_bound(runs, row, {}, &LineRun::first_row));
  return fmt::format("{}:{}", storage_->files[run.file], run.first_line + (row - run.first_row));
}

}  // namespace svrsqp
