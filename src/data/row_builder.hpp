#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "data/storage.hpp"
#include "data/value_scans.hpp"

namespace svrsqp::data {

struct Entry {
  std::int32_t column = 0;
  double value = 0;
};

/// What decides the layout of LIBSVM rows.
struct EntryCount {
  Index rows = 0;
  Index nonzeros = 0;
  Uniformity uniformity{};

  void add(const EntryCount& other);
  Dataset::Storage::Layout layout(Index columns) const;

  static void fields(auto& self, auto& archive) { archive(self.rows, self.nonzeros, self.uniformity); }
};

/// Collects rows as they are parsed, and gives them the layout that suits them.
class RowBuilder {
 public:
  /// `text_bytes`, the size of the input or 0, guides the first allocation.
  explicit RowBuilder(std::int64_t text_bytes);

  RowOrigins& origins() { return storage_.origins; }

  /// Takes finite entries by rising column, and drops the zeros among them.
  void add_row(std::int64_t line, double target, std::span<const Entry> entries);

  /// Adds 1 to the column of every entry so far.
  void shift_columns();

  Index rows() const { return static_cast<Index>(targets_.size()); }

  EntryCount count() const;

  /// `all` counts these rows and those of other ranks. The column magnitudes are of these rows alone.
  Dataset::Storage finish(ColumnNames names, const EntryCount& all) &&;

 private:
  bool extend_pattern(std::span<const Entry> entries);
  void add_entries(std::span<const Entry> entries);
  Matrix move_to_dense();

  Dataset::Storage storage_;  // Its layout is `pattern` until two values differ
  SparseRows sparse_;
  std::vector<double> targets_;
};

}  // namespace svrsqp::data
