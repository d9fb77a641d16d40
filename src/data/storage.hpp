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
    dense,    // `dense` holds the rows
    sparse,   // `sparse` does
    pattern,  // `sparse` does, without values: every entry equals `pattern_value`, as in one-hot data
  };

  Layout layout = Layout::dense;
  Matrix dense;
  SparseRows sparse;
  double pattern_value = 1;
  std::optional<data::PhraseRows>
      phrases;  // The same pattern again, in a form that is quicker to multiply by

  Vector targets;
  ColumnNames names;
  DatasetExtras extras;

  /// Each column's largest magnitude, found while the entries are checked to be finite.
  Vector column_magnitudes;

  std::vector<std::string> files;
  std::vector<LineRun> line_runs;  // By rising first_row; empty unless the rows were read from files
};

}  // namespace svrsqp
