#pragma once

#include "data/assembly.hpp"
#include "data/table/table.hpp"

namespace svrsqp::data {

/// Takes the census of the rows in one pass, cleans the table, and plans its placement. It is collective, and
/// throws InputError with the place and the cause.
Outline outline_table(Table table, const TablePieces& pieces, const ColumnRoles& roles,
                      const distributed::Ranks& ranks, int threads);

/// Pieces that stay in memory, and that must outlive the result.
TablePieces pieces_in_memory(const std::vector<TablePiece>& pieces);

}  // namespace svrsqp::data
