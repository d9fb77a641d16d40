#pragma once

#include <string>
#include <svrsqp/dataset.hpp>
#include <vector>

// Tables that are already in memory. They follow the same rules as those read from files.
namespace svrsqp {

/// Columns with codes are categorical, whatever their levels look like. Their levels are sorted, and those
/// that no row has are left out. Throws InputError with the row, the column and the cause.
SVRSQP_API Dataset make_dataset(std::vector<Column> columns, const ColumnRoles& roles);

/// A value that training never saw, and how many rows have it.
struct UnseenValue {
  std::string column;
  std::string value;  ///< Empty for the sum of all others, once a column has shown very many
  Index rows = 0;
};

/// New rows in the columns of a fitted model: one for each row of the table, and none dropped.
struct EncodedRows {
  SparseRows features{};  ///< An unseen level has no entry, so it adds nothing to a · coef

  /// With the schema's offset and log(exposure); empty if it has neither.
  std::vector<double> offsets{};

  /// True where a numeric feature, the offset or the exposure is missing, so that nothing can be predicted.
  std::vector<bool> incomplete{};

  /// Both are empty if the table lacks the column, and NaN where a value is missing. A target that is text is
  /// an index into the schema's labels, or NaN if it is not among them.
  std::vector<double> targets{};
  std::vector<double> weights{};

  std::vector<UnseenValue> unseen_levels{};
  std::vector<UnseenValue> unseen_labels{};

  Index rows() const { return std::ssize(features.starts) - 1; }
};

/// Finds the schema's columns by name, and ignores others. The target and the weights may be absent.
SVRSQP_API EncodedRows encode_rows(std::vector<Column> columns, const Schema& schema);

}  // namespace svrsqp
