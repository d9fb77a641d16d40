#pragma once

#include <span>
#include <string>

#include "data/binary/file.hpp"
#include "data/binary/writer.hpp"
#include "data/table/column_reader.hpp"
#include "data/table/piece.hpp"

// A table's block has a segment for each column: numbers, codes of its tally's spellings, or nothing.
namespace svrsqp::data {

/// Writes the rows that the readers hold, and clears them.
void write_table_block(BinaryWriter& writer, std::span<ColumnReader> columns, const RowOrigins& origins,
                       std::size_t source);

/// The segment of the index's tally at a position.
inline std::size_t segment_of_column(std::size_t position) { return 1 + position; }

/// These throw Malformed. A column may be used once it has been validated.
PieceColumn view_column(const BlockReader& reader, std::size_t position);
void validate_column(const PieceColumn& column, Index rows, const ColumnTally& tally);

/// Why a column cannot be used as it is stored, and what to do.
std::string storage_fault(const std::string& name, const ColumnTally& tally);

}  // namespace svrsqp::data
