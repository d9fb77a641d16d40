#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "data/storage.hpp"

namespace svrsqp::data {

struct Entry {
  std::int32_t column = 0;
  double value = 0;
};

/// Collects rows as they are parsed, and gives them the layout that suits them.
class RowBuilder {
 public:
  /// `text_bytes`, the size of the input or 0, guides the first allocation.
  explicit RowBuilder(std::int64_t text_bytes);

  void start_file(std::string name);

  /// Takes finite entries by rising column, and drops the zeros among them.
  void add_row(std::int64_t line, double target, std::span<const Entry> entries);

  /// Adds 1 to the column of every entry so far.
  void shift_columns();

  Index rows() const { return static_cast<Index>(targets_.size()); }

  Dataset finish(ColumnNames names) &&;

 private:
  bool extend_pattern(std::span<const Entry> entries);
  void add_entries(std::span<const Entry> entries);
  Matrix move_to_dense();

  Dataset::Storage storage_;  // Its layout is `pattern` until two values differ
  SparseRows sparse_;
  std::vector<double> targets_;
};

}  // namespace svrsqp::data
