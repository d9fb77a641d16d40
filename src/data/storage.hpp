#pragma once

#include <cstdint>
#include <string>
#include <svrsqp/dataset.hpp>
#include <vector>

#include "data/phrases.hpp"

namespace svrsqp {

/// Consecutive rows that came from consecutive lines of one file.
struct LineRun {
  Index first_row = 0;
  std::int64_t first_line = 0;
  std::size_t file = 0;  // In Storage::files
};

struct Dataset::Storage {
  enum class Layout {
    dense,    // `rows.values` holds every entry, row after row
    sparse,   // `rows` is as its type describes
    pattern,  // The same without values: every entry equals `pattern_value`, as in one-hot data
  };

  Layout layout = Layout::dense;
  SparseView rows;
  double pattern_value = 1;
  std::optional<data::PhraseRows>
      phrases;  // The same pattern again, in a form that is quicker to multiply by

  Vector targets;
  ColumnNames names;
  DatasetExtras extras;
  ReadSummary summary;

  /// Each column's largest magnitude, found while the entries are checked to be finite.
  Vector column_magnitudes;

  std::vector<std::string> files;
  std::vector<LineRun> line_runs;  // By rising first_row; empty unless the rows were read from files
};

namespace data {

/// Views that own the rows.
DenseView share(Matrix rows);
SparseView share(SparseRows rows);

/// Dense rows as Storage holds them.
SparseView flatten(DenseView rows);

}  // namespace data
}  // namespace svrsqp
