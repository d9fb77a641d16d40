#pragma once

#include <cstdint>
#include <string>
#include <svrsqp/dataset.hpp>
#include <vector>

#include "data/coded_rows.hpp"
#include "data/division.hpp"
#include "data/phrases.hpp"
#include "data/row_origins.hpp"

namespace svrsqp {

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
      phrases;                           // The same pattern again, in a form that is quicker to multiply by
  std::optional<data::CodedRows> coded;  // Likewise for the sparse rows of a table

  Vector targets;
  ColumnNames names;
  DatasetExtras extras;
  ReadSummary summary;

  /// Each column's largest magnitude, found while the entries are checked to be finite.
  Vector column_magnitudes;

  data::RowOrigins origins;
  std::vector<std::string> columns_not_kept;  // Ignored ones, which held too much text

  /// Set if the rows are not all here. Then only `rows.columns`, the names, the schema, the summary and the
  /// magnitudes are filled in, for all the data, and `extras.columns` has names and levels but no rows.
  std::optional<data::Division> division;
};

namespace data {

/// Throws std::logic_error if the data set is not whole.
const Dataset::Storage& whole_storage(const Dataset& data);

/// What Dataset's constructors make, for a reader to add to.
std::shared_ptr<Dataset::Storage> store(DenseView features, Vector targets, ColumnNames names,
                                        DatasetExtras extras);
std::shared_ptr<Dataset::Storage> store(SparseRows features, Vector targets, ColumnNames names,
                                        DatasetExtras extras);

/// Views that own the rows.
DenseView share(Matrix rows);
SparseView share(SparseRows rows);

/// Dense rows as Storage holds them.
SparseView flatten(DenseView rows);

}  // namespace data
}  // namespace svrsqp
