#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "data/binary/file.hpp"
#include "data/binary/writer.hpp"
#include "data/libsvm.hpp"

namespace svrsqp::data {

/// A view of the LIBSVM rows that a reader holds. It throws Malformed.
class LibsvmBlock {
 public:
  enum Segment : std::uint8_t { origins, labels, ends, indices, values, segments };

  /// Reads a block. Without entries, only its labels may be used.
  LibsvmBlock(BlockReader& reader, const BinaryFile& file, std::size_t block, bool with_entries);

  /// Checks all that the functions below rely on.
  void validate(const IndexRange& range) const;

  double label(Index row) const { return labels_[row]; }

  /// The entries before a row.
  Index start(Index row) const { return row == 0 ? 0 : ends_[row - 1]; }

  /// Calls visit(row, index, value) for the entries of the rows [first, end). Indices are as in the text.
  void for_each_entry(Index first, Index end, const auto& visit) const {
    const Index step = values_.size() == 1 ? 0 : 1;
    const double* const numbers = values_.data();
    const auto walk = [&](const auto* positions) {
      for (Index row = first, k = start(first); row < end; ++row) {
        for (const Index stop = ends_[row]; k < stop; ++k) visit(row, Index{positions[k]}, numbers[k * step]);
      }
    };
    if (width_ == 1) return walk(reinterpret_cast<const std::uint8_t*>(indices_.data()));
    if (width_ == 2) return walk(reinterpret_cast<const std::uint16_t*>(indices_.data()));
    walk(reinterpret_cast<const std::int32_t*>(indices_.data()));
  }

 private:
  std::span<const double> labels_;
  std::span<const std::int32_t> ends_;
  std::string_view indices_;
  std::span<const double> values_;  // Or one for all entries
  Index width_ = 1;
};

/// Collects LIBSVM rows, and writes them as a block.
class LibsvmBlockBuilder {
 public:
  void add_row(std::int64_t line, double label, std::span<const Entry> entries);

  /// Each block costs a pass some work for every column, so wide data gets larger ones.
  bool is_full(Index columns) const;

  /// Does nothing if there are no rows.
  void flush(BinaryWriter& writer, std::size_t source);

 private:
  RowOrigins origins_;
  std::vector<double> labels_;
  std::vector<std::int32_t> ends_;
  std::vector<std::int32_t> indices_;
  std::vector<double> values_;
};

}  // namespace svrsqp::data
