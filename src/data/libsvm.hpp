#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <span>
#include <string_view>
#include <svrsqp/types.hpp>
#include <vector>

#include "data/limits.hpp"
#include "data/line_reader.hpp"
#include "data/row_builder.hpp"

namespace svrsqp::data {

/// What rows show of their indices.
struct IndexRange {
  std::int32_t first = 1;  ///< Or 0
  std::int32_t largest = 0;

  Index columns() const { return Index{largest} + 1 - first; }

  void add(const IndexRange& other) {
    first = std::min(first, other.first);
    largest = std::max(largest, other.largest);
  }

  /// Why there are more columns than the user gave or than the limit, or else empty.
  std::string fault(std::optional<Index> features) const;

  static void fields(auto& self, auto& archive) { archive(self.first, self.largest); }
};

/// Parses lines of the form `label index:value index:value …`, from one file after another.
class LibsvmParser {
 public:
  /// `features` is the number of columns, if the user gave one. `range` is that of earlier rows.
  explicit LibsvmParser(std::optional<Index> features, IndexRange range = {})
      : features_(features), range_(range) {}

  /// Moves to the next row. Returns false at the end of the file.
  bool next_row(LineReader& lines);

  double label() const { return label_; }

  /// By rising column, which is the index less 1: index 0 gives −1.
  std::span<const Entry> entries() const { return {entries_.data(), count_}; }

  const IndexRange& range() const { return range_; }

 private:
  bool parse_plain_line(std::string_view line);
  bool parse_any_line(std::string_view line, LineReader& lines);
  void sort_entries(LineReader& lines);
  void widen(LineReader& lines);

  std::optional<Index> features_;
  IndexRange range_;

  double label_ = 0;
  std::vector<Entry> entries_;  // The row is the first count_ of these.
  std::size_t count_ = 0;
};

}  // namespace svrsqp::data
