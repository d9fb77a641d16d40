#include "model/design.hpp"

#include <ranges>

#include "data/storage.hpp"
#include "kernels/losses.hpp"

namespace svrsqp::model {
namespace {

constexpr Index row_overhead = 8;    // The loss and the loop around a row, in multiply-adds
constexpr double dense_speedup = 4;  // Dense rows use whole vectors, but wait for memory

kernels::Rows view(const Dataset& data) {
  using Layout = Dataset::Storage::Layout;
  const Dataset::Storage& storage = data.storage();
  if (storage.layout == Layout::dense)
    return {.columns = data.columns(), .values = storage.rows.values.data()};
  return {.columns = data.columns(),
          .values = storage.layout == Layout::pattern ? nullptr : storage.rows.values.data(),
          .starts = storage.rows.starts.data(),
          .indices = storage.rows.indices.data(),
          .pattern_value = storage.pattern_value};
}

// Null if the rows have no second form.
const data::Phrases* phrases_of(const Dataset& data) {
  const Dataset::Storage& storage = data.storage();
  if (storage.coded) return &storage.coded->phrases;
  return storage.phrases ? &storage.phrases->phrases : nullptr;
}

kernels::Rows phrase_view(const Dataset& data) {
  if (const std::optional<data::CodedRows>& coded = data.storage().coded) {
    return {.columns = data.columns() + data::PhraseRows::blanks + std::ssize(coded->phrases),
            .records = {coded->records.data(), coded->number_columns.data(),
                        std::ssize(coded->number_columns), coded->symbols, coded->stride}};
  }
  const std::optional<data::PhraseRows>& spelt = data.storage().phrases;
  if (!spelt) return {};
  return {.columns = data.columns() + data::PhraseRows::blanks + std::ssize(spelt->phrases),
          .starts = spelt->starts.data(),
          .pattern_value = data.storage().pattern_value,
          .codes = spelt->codes.data(),
          .owners = spelt->owners.data()};
}

// A pattern cannot be centred. Some rows of a file can be one by chance, though all of them together are not.
Dataset with_values(Dataset data) {
  if (data.storage().layout != Dataset::Storage::Layout::pattern) return data;
  const auto storage = std::make_shared<Dataset::Storage>(data.storage());
  const auto owner = std::make_shared<std::pair<Dataset, std::vector<double>>>(
      data, std::vector(storage->rows.indices.size(), storage->pattern_value));
  storage->layout = Dataset::Storage::Layout::sparse;
  storage->rows.values = owner->second;
  storage->rows.owner = owner;
  storage->phrases.reset();
  return Dataset(storage);
}

// From a sample of the rows.
double mean_entry_pairs(const kernels::Rows& rows, Index row_count) {
  const Index stride = std::max<Index>(1, row_count / 1000);
  double pairs = 0;
  double seen = 0;
  for (Index i = 0; i < row_count; i += stride, ++seen) {
    const auto length = static_cast<double>(rows.starts[i + 1] - rows.starts[i]);
    pairs += length * (length + 1) / 2;
  }
  return pairs / seen;
}

}  // namespace

RowCosts::RowCosts(Index columns, double entries, double pairs, bool is_dense)
    : gradient(row_overhead + 2 * entries / (is_dense ? dense_speedup : 1)) {
  const auto n = static_cast<double>(columns);
  const double panel_cost = n / 2 + n * (n + 8) / 32;
  wants_panel = is_dense || panel_cost <= pairs;
  outer_product = row_overhead + (wants_panel ? panel_cost : pairs);
}

Design::Design(Dataset data, std::shared_ptr<const ColumnProfile> profile)
    : data_(profile != nullptr ? with_values(std::move(data)) : std::move(data)),
      profile_(std::move(profile)),
      rows_(view(data_)),
      spelt_(phrase_view(data_)),
      row_count_(data_.rows()),
      costs_(columns(), entries_per_row(data_), rows_.is_dense() ? 0 : mean_entry_pairs(rows_, row_count_),
             rows_.is_dense()) {
  constexpr double block_bytes = 20000;
  if (profile_ != nullptr) rows_.centres = spelt_.centres = profile_->centres.data();
  const double entries = entries_per_row(data_);
  const double entry_bytes = (rows_.is_dense() ? 0 : 4) + (rows_.values == nullptr ? 0 : 8);
  block_rows_ = std::clamp<Index>(static_cast<Index>(block_bytes / (1 + entries * entry_bytes)) / 8 * 8, 8,
                                  kernels::block_rows);
  if (const kernels::Records& records = spelt_.records; records.values != nullptr) {
    block_rows_ = std::clamp<Index>(static_cast<Index>(block_bytes) / (8 * records.stride) / 8 * 8, 8,
                                    kernels::block_rows);
    costs_.gradient = row_overhead + 2 * static_cast<double>(records.numbers + records.symbols);
  } else if (spelt_.columns > 0) {
    constexpr double chunk_cost = 5;
    block_rows_ = kernels::block_rows;
    costs_.gradient = row_overhead + chunk_cost * static_cast<double>(spelt_.starts[row_count_]) /
                                         static_cast<double>(row_count_);
  }
}

const Vector& Design::column_magnitudes() const {
  const ColumnProfile* profile = profile_.get();
  return profile != nullptr ? profile->magnitudes : data_.storage().column_magnitudes;
}

// Spreading and folding cost about as much as one row for every four columns saves.
const kernels::Rows& Design::quickest_rows(Index count) const {
  return spelt_.columns > 0 && 4 * count >= spelt_.columns ? spelt_ : rows_;
}

void Design::spread(double* vector, Index cells) const {
  const data::Phrases* phrases = phrases_of(data_);
  if (phrases == nullptr) return;
  double* next = std::fill_n(vector + cells * columns(), cells * data::PhraseRows::blanks, 0.0);
  for (const auto& [left, right] : *phrases) {
    for (Index c = 0; c < cells; ++c) *next++ = vector[cells * left + c] + vector[cells * right + c];
  }
}

void Design::fold(double* sum, Index cells) const {
  const data::Phrases* phrases = phrases_of(data_);
  if (phrases == nullptr) return;
  const double* phrase = sum + cells * spelt_.columns;
  for (const auto& [left, right] : std::views::reverse(*phrases)) {
    phrase -= cells;
    for (Index c = 0; c < cells; ++c) {
      sum[cells * left + c] += phrase[c];
      sum[cells * right + c] += phrase[c];
    }
  }
}

// Sparse rows are shared out by their entries, since files often keep their long rows together.
Index Design::share_start(const kernels::Selection& selection, int part, int parts) const {
  if (rows_.is_dense() || selection.list != nullptr || part == 0 || part == parts) {
    return selection.count * part / parts;
  }
  const auto work_before = [&](Index row) { return rows_.starts[row] + row_overhead * row; };
  const Index share = work_before(selection.count) / parts * part;
  return *std::ranges::partition_point(std::views::iota(Index{0}, selection.count),
                                       [&](Index row) { return work_before(row) < share; });
}

}  // namespace svrsqp::model
