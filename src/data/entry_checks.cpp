#include "data/entry_checks.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstring>
#include <limits>
#include <stdexcept>
#include <vector>

#include "data/threads.hpp"
#include "kernels/parallel.hpp"

namespace svrsqp::data {
namespace {

[[noreturn]] void reject_value(Index row, Index column, double value) {
  throw std::invalid_argument(fmt::format("features({}, {}) is {}, but must be finite", row, column, value));
}

void check_starts(const SparseView& features) {
  const auto& starts = features.starts;
  if (features.values.size() != features.indices.size()) {
    throw std::invalid_argument(fmt::format("features.values has {} entries, but features.indices has {}",
                                            features.values.size(), features.indices.size()));
  }
  if (starts.front() != 0 || starts.back() != std::ssize(features.indices)) {
    throw std::invalid_argument(
        fmt::format("features.starts runs from {} to {}, but must run from 0 to the number of entries, {}",
                    starts.front(), starts.back(), features.indices.size()));
  }
  const auto fall = std::ranges::is_sorted_until(starts);
  if (fall != starts.end()) {
    throw std::invalid_argument(
        fmt::format("features.starts[{}] is {}, but must be at least the one before, {}",
                    fall - starts.begin(), *fall, *(fall - 1)));
  }
}

void reject_first_bad_entry(const SparseView& features) {
  for (Index row = 0; row + 1 < std::ssize(features.starts); ++row) {
    Index previous = -1;
    for (std::int64_t k = features.starts[row]; k < features.starts[row + 1]; ++k) {
      const Index column = features.indices[k];
      if (column <= previous || column >= features.columns) {
        throw std::invalid_argument(fmt::format(
            "features.indices[{}] is {}, but the indices of row {} must rise and lie from 0 to {}", k, column,
            row, features.columns - 1));
      }
      if (!std::isfinite(features.values[k])) reject_value(row, column, features.values[k]);
      previous = column;
    }
  }
}

// Indices rise within rows if they fall only where a row starts. So no loop has the length of a row, which
// the branch predictor could not guess.
bool has_valid_indices(const SparseView& features, std::span<const std::int64_t> starts) {
  const std::int32_t* const indices = features.indices.data();
  const auto last_column = static_cast<std::int32_t>(features.columns - 1);
  const std::int64_t first = starts.front();
  const auto outside = [&](std::int32_t index) { return index < 0 || index > last_column; };
  std::int64_t falls = 0;
  constexpr std::int64_t stretch = 1 << 30;  // Narrow counts fill vectors best
  for (std::int64_t k = first + 1; k < starts.back();) {
    std::int32_t count = 0;
    for (const std::int64_t end = std::min(k + stretch, starts.back()); k < end; ++k) {
      count += static_cast<std::int32_t>(indices[k] <= indices[k - 1]);
    }
    falls += count;
  }
  for (std::size_t row = 0; row + 1 < starts.size(); ++row) {
    const std::int64_t k = starts[row];
    if (k == starts[row + 1]) continue;
    if (outside(indices[k]) || outside(indices[starts[row + 1] - 1])) return false;
    if (k > first) falls -= static_cast<std::int64_t>(indices[k] <= indices[k - 1]);
  }
  return falls == 0;
}

// Calls visit(k, indices[k]) from k to `end`, while the entries after those come from memory. It is quicker
// to load several indices before the stores that depend on them.
template <class Visit>
void for_each_index(const SparseView& features, std::int64_t k, std::int64_t end, const Visit& visit) {
  constexpr int batch = 8;
  const std::int32_t* const indices = features.indices.data();
  const double* const values = features.values.data();
  const std::int64_t ahead = std::min(end - k, std::ssize(features.indices) - end);
  for (; k + batch <= end; k += batch) {
    __builtin_prefetch(indices + k + ahead, 0, 2);
    __builtin_prefetch(values + k + ahead, 0, 2);
    Index columns[batch];
    std::copy_n(indices + k, batch, columns);
    for (int j = 0; j < batch; ++j) visit(k + j, columns[j]);
  }
  for (; k < end; ++k) visit(k, indices[k]);
}

struct SparseScan {
  Vector magnitudes;
  bool all_equal = true;  // To the first value of all rows
  bool is_valid = true;
};

/// For the rows between these starts.
void scan_entries(const SparseView& features, std::span<const std::int64_t> starts, SparseScan& scan) {
  const std::int64_t first = starts.front();
  const std::int64_t end = starts.back();
  if (first == end || !scan.is_valid) return;
  scan.is_valid = has_valid_indices(features, starts);
  if (!scan.is_valid) return;

  const double* const values = features.values.data();
  double* const largest = scan.magnitudes.data();
  scan.all_equal = scan.all_equal && values[first] == values[0] &&
                   std::memcmp(values + first, values + first + 1, (end - first - 1) * sizeof(double)) == 0;
  if (scan.all_equal) {
    const double magnitude = std::abs(values[0]);
    for_each_index(features, first, end,
                   [&](std::int64_t /*k*/, Index column) { largest[column] = magnitude; });
    scan.is_valid = std::isfinite(magnitude);
    return;
  }
  bool all_finite = true;
  for_each_index(features, first, end, [&](std::int64_t k, Index column) {
    const double magnitude = std::abs(values[k]);
    largest[column] = std::max(largest[column], magnitude);
    all_finite &= magnitude <= std::numeric_limits<double>::max();
  });
  scan.is_valid = all_finite;
}

struct ColumnScan {
  Vector magnitudes;
  Vector sums;  // A maximum can lose a NaN, but a sum keeps it.
};

void scan_rows(const DenseView& features, Index first, Index end, ColumnScan& scan) {
  const Index columns = features.columns;
  double* const largest = scan.magnitudes.data();
  double* const sum = scan.sums.data();

  // One core reads memory fastest as several streams, so each step takes a row from each quarter.
  const Index quarter = (end - first + 3) / 4;
  const auto row = [&](Index i) { return features.values + (std::min(i, end - 1) * columns); };
  for (Index i = first; i < first + quarter; ++i) {
    const double* const part[] = {row(i), row(i + quarter), row(i + (2 * quarter)), row(i + (3 * quarter))};
#pragma omp simd
    for (Index j = 0; j < columns; ++j) {
      const auto larger = [](double x, double y) { return x > y ? x : y; };
      const double a = std::abs(part[0][j]);
      const double b = std::abs(part[1][j]);
      const double c = std::abs(part[2][j]);
      const double d = std::abs(part[3][j]);
      largest[j] = larger(largest[j], larger(larger(a, b), larger(c, d)));
      sum[j] += (a + b) + (c + d);
    }
  }
}

}  // namespace

EntrySummary check_entries(const DenseView& features) {
  constexpr Index rows_per_thread = 20000;
  const Index rows = features.rows;
  const Index columns = features.columns;
  const int parts = granted_threads(rows / rows_per_thread);
  std::vector<ColumnScan> scans(parts, {Vector::Zero(columns), Vector::Zero(columns)});
  kernels::for_each_part(parts, [&](int part) {
    scan_rows(features, rows * part / parts, rows * (part + 1) / parts, scans[part]);
  });
  ColumnScan& whole = scans[0];
  for (int part = 1; part < parts; ++part) {
    whole.magnitudes = whole.magnitudes.cwiseMax(scans[part].magnitudes);
    whole.sums += scans[part].sums;
  }

  // Huge finite entries can also overflow a sum, and then this search finds nothing.
  if (!whole.sums.allFinite()) {
    for (Index k = 0; k < rows * columns; ++k) {
      if (!std::isfinite(features.values[k])) reject_value(k / columns, k % columns, features.values[k]);
    }
  }
  return {std::move(whole.magnitudes)};
}

EntrySummary check_entries(const SparseView& features) {
  check_starts(features);
  // Each thread has its own magnitudes, which must stay small beside its entries.
  const Index entries_per_thread = 50000 + (8 * features.columns);
  const Index rows = std::ssize(features.starts) - 1;
  const int parts = granted_threads(std::ssize(features.indices) / entries_per_thread);
  std::vector<SparseScan> scans(parts);
  for (SparseScan& scan : scans) scan.magnitudes.setZero(features.columns);
  kernels::for_each_part(parts, [&](int part) {
    constexpr Index block = 128;  // Rows whose indices are read again from the cache
    const Index end = rows * (part + 1) / parts;
    for (Index row = rows * part / parts; row < end; row += block) {
      scan_entries(features, features.starts.subspan(row, std::min(block, end - row) + 1), scans[part]);
    }
  });
  if (!std::ranges::all_of(scans, &SparseScan::is_valid)) reject_first_bad_entry(features);
  Vector magnitudes = std::move(scans[0].magnitudes);
  for (int part = 1; part < parts; ++part) magnitudes = magnitudes.cwiseMax(scans[part].magnitudes);
  return {std::move(magnitudes), std::ranges::all_of(scans, &SparseScan::all_equal)};
}

}  // namespace svrsqp::data
