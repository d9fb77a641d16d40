#pragma once

#include "data/table/row_census.hpp"

// The rules that make a table fit to encode.
namespace svrsqp::data {

/// Ignores the features that are empty throughout.
void ignore_empty_features(Table& table);

/// What the complete rows leave of a text column's levels.
struct KeptLevels {
  std::vector<std::string> names{};   ///< With "NA" if a value is missing
  std::vector<std::int32_t> codes{};  ///< Into `names`, for each of the table's levels
  std::int32_t missing = 0;           ///< The code of a missing value
};

/// Drops incomplete rows, refuses ids, and warns of rows and levels that look like mistakes. Returns each
/// column's levels, which it takes from the table. Throws InputError with the place and the cause.
std::vector<KeptLevels> clean(Table& table, const RowCensus& census, const ColumnRoles& roles);

}  // namespace svrsqp::data
