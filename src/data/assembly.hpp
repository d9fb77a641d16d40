#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "data/pages.hpp"
#include "data/storage.hpp"

// From pieces whose columns a census has settled, to a Dataset.
namespace svrsqp::data {

using Layout = Dataset::Storage::Layout;

struct PieceSize {
  Index rows = 0;
  Index entries = 0;  ///< Stored ones, if the rows are not dense
};

/// Room for rows. What the data does not have is null or empty.
struct PlacedRows {
  Buffer<std::int64_t> starts;
  Buffer<std::int32_t> indices;
  Buffer<double> values;
  Buffer<double> records;
  Vector targets;
  Vector weights;
  Vector offsets;
  std::vector<Column> columns;  ///< Those of DatasetExtras
};

/// Where the next row goes, and the origins of those before it.
struct RowCursor {
  Index row = 0;
  Index entry = 0;
  RowOrigins origins{};
};

/// Writes a piece's rows at the cursor, and moves it on. It may keep buffers, so each thread needs its own.
using Placer = std::function<void(std::size_t piece, Detail detail, PlacedRows& rows, RowCursor& cursor)>;

/// What a census knows before any row is placed.
struct Outline {
  Dataset::Storage storage;  ///< For all the data, but without rows
  bool has_weights = false;
  bool has_offsets = false;
  std::vector<PieceSize> pieces;    ///< This rank's. The entries may be an upper bound
  std::vector<Index> lane_entries;  ///< These are exact
  std::function<Placer()> make_placer;
};

/// Both are collective. The rows stay in their pieces if some rank would need more than `memory` bytes.
Dataset assemble(Outline outline, const distributed::Ranks& ranks, std::optional<std::int64_t> memory = {});

/// The data set of which `own` holds this rank's rows, if it has any.
Dataset join_ranks(Dataset::Storage own, const distributed::Ranks& ranks);

}  // namespace svrsqp::data
