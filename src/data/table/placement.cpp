#include "data/table/placement.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "data/columns.hpp"
#include "data/pages.hpp"
#include "data/text.hpp"

namespace svrsqp::data {
namespace {

constexpr Index rows_in_cache = 128;
constexpr Index rows_between_releases = 256 * rows_in_cache;

/// Calls visit(row, place, value) for a feature's non-zero entries in the rows [first, end).
template <class Visit>
void visit_entries(const Placement& feature, Index first, Index end, const Visit& visit) {
  const std::int32_t* const places = feature.places.data();
  if (is_text(feature.column)) {
    const std::int32_t* const codes = feature.column.codes.data();
    for (Index i = first; i < end; ++i) {
      if (const std::int32_t place = places[codes[i]]; place != Placement::nowhere) visit(i, place, 1.0);
    }
    return;
  }
  const double* const numbers = feature.column.numbers.data();
  for (Index i = first; i < end; ++i) {
    if (numbers[i] != 0) visit(i, places[0], numbers[i]);
  }
}

/// Calls fill(first, end) on blocks of rows in order.
template <class Fill>
void consume_in_blocks(std::vector<Placement>& features, Index rows, const Fill& fill) {
  for (Index first = 0; first < rows; first += rows_in_cache) {
    const Index end = std::min(first + rows_in_cache, rows);
    fill(first, end);
    if (end % rows_between_releases != 0) continue;
    for (Placement& feature : features) {
      Column& column = feature.column;
      if (is_text(column)) {
        release_pages(column.codes, end - rows_between_releases, end);
      } else {
        release_pages(column.numbers, end - rows_between_releases, end);
      }
    }
  }
}

}  // namespace

Placement::Placement(Column values, std::vector<std::int32_t> columns)
    : column(std::move(values)), places(std::move(columns)) {
  if (is_text(column) && std::ranges::count(places, nowhere) == 0) {
    entries = length(column);
    return;
  }
  Index count = 0;
  visit_entries(*this, 0, length(column), [&](Index, std::int32_t, double) { ++count; });
  entries = count;
}

Index count_entries(std::span<const Placement> features) {
  Index count = 0;
  for (const Placement& feature : features) count += feature.entries;
  return count;
}

SparseRows place_sparse(std::vector<Placement> features, Index rows, Index width) {
  SparseRows sparse{width};
  const Index entries = count_entries(features);
  reserve_large(sparse.starts, rows + 1);
  reserve_large(sparse.indices, entries);
  reserve_large(sparse.values, entries);
  std::vector<const Placement*> with_gaps;
  for (const Placement& feature : features) {
    if (feature.entries < rows) with_gaps.push_back(&feature);
  }
  const Index without_gaps = std::ssize(features) - std::ssize(with_gaps);
  consume_in_blocks(features, rows, [&](Index first, Index end) {
    std::int64_t next[rows_in_cache] = {};  // First each row's length, and then where its next entry goes
    for (const Placement* feature : with_gaps) {
      visit_entries(*feature, first, end, [&](Index i, std::int32_t, double) { ++next[i - first]; });
    }
    for (Index k = 0; k < end - first; ++k) {
      const std::int64_t start = sparse.starts.back();
      sparse.starts.push_back(start + without_gaps + std::exchange(next[k], start));
    }
    sparse.indices.resize(sparse.starts.back());
    sparse.values.resize(sparse.starts.back());
    for (const Placement& feature : features) {
      visit_entries(feature, first, end, [&](Index i, std::int32_t place, double value) {
        const std::int64_t entry = next[i - first]++;
        sparse.indices[entry] = place;
        sparse.values[entry] = value;
      });
    }
  });
  return sparse;
}

Matrix place_dense(std::vector<Placement> features, Index rows, Index width) {
  Matrix dense(rows, width);
  consume_in_blocks(features, rows, [&](Index first, Index end) {
    std::fill(dense.data() + (first * width), dense.data() + (end * width), 0.0);
    for (const Placement& feature : features) {
      visit_entries(feature, first, end,
                    [&](Index i, std::int32_t place, double value) { dense(i, place) = value; });
    }
  });
  return dense;
}

std::vector<double> total_offsets(const Column* offset, const Column* exposure, const RowOrigins& origins) {
  std::vector<double> totals = offset != nullptr ? offset->numbers : std::vector<double>();
  if (exposure == nullptr) return totals;
  totals.resize(exposure->numbers.size());
  for (Index i = 0; i < std::ssize(totals); ++i) {
    const double value = exposure->numbers[i];
    if (value <= 0) {
      origins.fail(i, fmt::format("column {}: the exposure is {}, but must be above 0",
                                  excerpt(exposure->name), value));
    }
    totals[i] += std::log(value);
  }
  return totals;
}

}  // namespace svrsqp::data
