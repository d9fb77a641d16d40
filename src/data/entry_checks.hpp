#pragma once

#include <svrsqp/dataset.hpp>

namespace svrsqp::data {

struct EntrySummary {
  Vector column_magnitudes;
  bool all_equal = false;  // Of the stored values; found for sparse rows only
};

/// Both make one pass over the entries, and throw std::invalid_argument naming the first bad one.
EntrySummary check_entries(const DenseView& features);
EntrySummary check_entries(const SparseView& features);

}  // namespace svrsqp::data
