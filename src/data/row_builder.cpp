#include "data/row_builder.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <memory>
#include <utility>

#include "data/assembly.hpp"
#include "data/entry_checks.hpp"
#include "data/pages.hpp"

namespace svrsqp::data {
namespace {

/// Large arrays move in slices of this many elements, each given back once it has moved, so that the data is
/// never in memory twice.
constexpr std::size_t slice_size = std::size_t{1} << 18;

template <typename T>
void grow(std::vector<T>& array, std::size_t extra) {
  std::vector<T> larger;
  larger.reserve((2 * array.size()) + extra);
  for (std::size_t first = 0; first < array.size(); first += slice_size) {
    const std::size_t last = std::min(first + slice_size, array.size());
    larger.insert(larger.end(), array.data() + first, array.data() + last);
    release_pages(array, first, last);
  }
  array = std::move(larger);
}

template <typename T>
void reserve_extra(std::vector<T>& array, std::size_t extra) {
  if (array.capacity() - array.size() < extra) grow(array, extra);
}

}  // namespace

void EntryCount::add(const EntryCount& other) {
  rows += other.rows;
  nonzeros += other.nonzeros;
  uniformity.add(other.uniformity);
}

Layout EntryCount::layout(Index columns) const {
  if (uniformity.holds) return Layout::pattern;
  return 2 * nonzeros >= rows * columns ? Layout::dense : Layout::sparse;
}

RowBuilder::RowBuilder(std::int64_t text_bytes) {
  storage_.layout = Layout::pattern;
  // An entry takes at least 4 bytes of text. Pages that are reserved but never written cost nothing.
  const auto entries = static_cast<std::size_t>(std::min<std::int64_t>(text_bytes / 4, 1 << 24));
  sparse_.indices.reserve(entries);
  sparse_.starts.reserve(entries / 8);
  targets_.reserve(entries / 8);
}

void RowBuilder::add_row(std::int64_t line, double target, std::span<const Entry> entries) {
  storage_.origins.add_rows(line);
  if (storage_.layout != Layout::pattern || !extend_pattern(entries)) add_entries(entries);
  reserve_extra(sparse_.starts, 1);
  sparse_.starts.push_back(static_cast<std::int64_t>(sparse_.indices.size()));
  reserve_extra(targets_, 1);
  targets_.push_back(target);
}

/// The fast path. Unless every entry has the pattern's value, it adds nothing and returns false.
bool RowBuilder::extend_pattern(std::span<const Entry> entries) {
  std::vector<std::int32_t>& indices = sparse_.indices;
  const std::size_t before = indices.size();
  reserve_extra(indices, entries.size());
  indices.resize(before + entries.size());
  std::int32_t* index = indices.data() + before;
  const auto common = std::bit_cast<std::uint64_t>(storage_.pattern_value);
  std::uint64_t differences = 0;
  for (const Entry& entry : entries) {
    *index++ = entry.column;
    differences |= std::bit_cast<std::uint64_t>(entry.value) ^ common;
  }
  if (differences != 0) indices.resize(before);
  return differences == 0;
}

void RowBuilder::add_entries(std::span<const Entry> entries) {
  reserve_extra(sparse_.indices, entries.size());
  if (storage_.layout == Layout::sparse) reserve_extra(sparse_.values, entries.size());
  for (const auto& [column, value] : entries) {
    if (value == 0) continue;
    if (sparse_.indices.empty()) storage_.pattern_value = value;
    if (storage_.layout == Layout::pattern && value != storage_.pattern_value) {
      storage_.layout = Layout::sparse;
      sparse_.values.reserve(sparse_.indices.capacity());
      sparse_.values.assign(sparse_.indices.size(), storage_.pattern_value);
    }
    sparse_.indices.push_back(column);
    if (storage_.layout == Layout::sparse) sparse_.values.push_back(value);
  }
}

void RowBuilder::shift_columns() {
  for (std::int32_t& column : sparse_.indices) ++column;
}

Matrix RowBuilder::move_to_dense() {
  SparseRows sparse = std::exchange(sparse_, {});
  Matrix dense(rows(), sparse.columns);
  std::size_t moved = 0;
  std::size_t released = 0;
  for (Index i = 0; i < rows(); ++i) {
    auto row = dense.row(i);
    row.setZero();
    for (; std::cmp_less(moved, sparse.starts[i + 1]); ++moved)
      row[sparse.indices[moved]] = sparse.values[moved];
    if (moved - released >= slice_size) {
      release_pages(sparse.indices, released, moved);
      release_pages(sparse.values, released, moved);
      released = moved;
    }
  }
  return dense;
}

EntryCount RowBuilder::count() const {
  return {rows(),
          std::ssize(sparse_.indices),
          {sparse_.indices.empty() ? 0 : storage_.pattern_value, storage_.layout == Layout::pattern}};
}

Dataset::Storage RowBuilder::finish(ColumnNames names, const EntryCount& all) && {
  const Layout layout = all.layout(names.size());
  if (storage_.layout == Layout::pattern && layout != Layout::pattern)
    sparse_.values.assign(sparse_.indices.size(), storage_.pattern_value);
  storage_.layout = layout;
  storage_.pattern_value = all.uniformity.pattern_value();
  sparse_.columns = names.size();
  storage_.names = std::move(names);
  storage_.targets = Eigen::Map<const Vector>(targets_.data(), rows());
  storage_.summary.format = "LIBSVM";

  const SparseView view{sparse_.columns, sparse_.starts, sparse_.indices, sparse_.values};
  if (storage_.layout == Layout::pattern) {
    storage_.column_magnitudes.setZero(view.columns);
    const double magnitude = std::abs(storage_.pattern_value);
    for (const std::int32_t column : view.indices) storage_.column_magnitudes[column] = magnitude;
    storage_.phrases = spell_with_phrases(view);
  } else {
    storage_.column_magnitudes =
        rows() > 0 ? check_entries(view).column_magnitudes : Vector::Zero(view.columns);
  }
  storage_.rows =
      storage_.layout == Layout::dense ? flatten(share(move_to_dense())) : share(std::move(sparse_));
  return std::move(storage_);
}

}  // namespace svrsqp::data
