#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string_view>
#include <svrsqp/types.hpp>
#include <vector>

#include "data/line_reader.hpp"
#include "data/row_builder.hpp"

namespace svrsqp::data {

/// Parses lines of the form `label index:value index:value …`, from one file after another.
class LibsvmParser {
 public:
  /// `features` is the number of columns, if the user gave one.
  explicit LibsvmParser(std::optional<Index> features) : features_(features) {}

  /// Moves to the next row. Returns false at the end of the file.
  bool next_row(LineReader& lines);

  double label() const { return label_; }

  /// By rising column, which is the index less 1: index 0 gives −1.
  std::span<const Entry> entries() const { return {entries_.data(), count_}; }

  /// What the rows so far show: whether indices start at 0 or 1, and the number of columns.
  int first_index() const { return first_index_; }
  Index columns() const { return features_.value_or(columns_seen()); }

 private:
  Index columns_seen() const { return Index{largest_index_} + 1 - first_index_; }

  bool parse_plain_line(std::string_view line);
  bool parse_any_line(std::string_view line, LineReader& lines);
  void sort_entries(LineReader& lines);
  void widen(LineReader& lines);

  std::optional<Index> features_;
  int first_index_ = 1;
  std::int32_t largest_index_ = 0;

  double label_ = 0;
  std::vector<Entry> entries_;  // The row is the first count_ of these.
  std::size_t count_ = 0;
};

}  // namespace svrsqp::data
