#pragma once

#include <string>
#include <svrsqp/schema.hpp>
#include <vector>

#include "data/table/cleaning.hpp"

// What ColumnRoles::levels does to a table.
namespace svrsqp::data {

/// Returns the levels that the roles declare for a column, spelled as the table's are, and puts `kept` in
/// their order unless it keeps its positions. Throws InputError for a level that is repeated or not listed.
std::vector<std::string> declare_levels(const Table& table, const std::string& column,
                                        const ColumnRoles& roles, KeptLevels& kept);

}  // namespace svrsqp::data
