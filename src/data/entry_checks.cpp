#include "data/entry_checks.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <vector>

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

[[noreturn]] void reject_index(const SparseView& features, Index row, std::int64_t entry) {
  throw std::invalid_argument(
      fmt::format("features.indices[{}] is {}, but the indices of row {} must rise and lie from 0 to {}",
                  entry, features.indices[entry], row, features.columns - 1));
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
  const auto parts =
      static_cast<int>(std::clamp<Index>(rows / rows_per_thread, 1, kernels::available_threads()));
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
  Vector magnitudes = Vector::Zero(features.columns);
  const double first_value = features.values.empty() ? 0 : features.values.front();
  bool all_equal = true;
  for (Index row = 0; row + 1 < std::ssize(features.starts); ++row) {
    Index previous = -1;
    for (std::int64_t k = features.starts[row]; k < features.starts[row + 1]; ++k) {
      const Index column = features.indices[k];
      const double value = features.values[k];
      if (column <= previous || column >= features.columns) reject_index(features, row, k);
      if (!std::isfinite(value)) reject_value(row, column, value);
      magnitudes[column] = std::max(magnitudes[column], std::abs(value));
      all_equal &= value == first_value;
      previous = column;
    }
  }
  return {std::move(magnitudes), all_equal};
}

}  // namespace svrsqp::data
