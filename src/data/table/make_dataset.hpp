#pragma once

#include <svrsqp/dataset.hpp>
#include <vector>

#include "data/row_origins.hpp"
#include "data/table/roles.hpp"

namespace svrsqp::data {

/// A table in memory, with what is known of its source.
struct Table {
  std::vector<Column> columns{};  ///< Of equal length, which is at least 1
  std::vector<ColumnUse> uses{};
  std::vector<std::string> names{};  ///< Those of `columns`, and of ignored columns that were not kept
  std::vector<std::string> not_kept{};
  RowOrigins origins{};
  ReadSummary summary{};
};

Dataset to_dataset(Table table, const ColumnRoles& roles);

}  // namespace svrsqp::data
