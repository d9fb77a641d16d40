#pragma once

#include <functional>
#include <svrsqp/dataset.hpp>
#include <svrsqp/error.hpp>
#include <vector>

#include "data/table/piece.hpp"
#include "data/table/roles.hpp"

namespace svrsqp::data {

struct TableColumn {
  std::string name{};
  ColumnUse use{};
  bool is_kept = true;  ///< An ignored one may have held too much text
  bool is_text = false;
  bool is_empty = false;              ///< Every value is missing
  std::vector<std::string> levels{};  ///< In order, and without the missing one

  /// For the missing level and then each other, 1 if it is a word such as "Total". Empty if none is.
  std::vector<std::uint8_t> total_labels{};

  bool has_numbers_in_use() const { return !is_text && use.role != ColumnUse::Role::ignored; }
};

/// A table whose columns have their kinds. Its rows are elsewhere, in pieces.
struct Table {
  std::vector<TableColumn> columns{};
  std::vector<std::string> names{};  ///< Those of `columns`, and of ignored columns that share a name
  std::string first_file{};          ///< Empty for a table in memory
  ReadSummary summary{};

  /// Throws InputError about the whole table.
  [[noreturn]] void fail(const std::string& cause) const {
    throw InputError(first_file.empty() ? cause : first_file + ": " + cause);
  }
};

/// Returns a piece with at least the `wanted` columns, or all if that is empty. It is valid until the next
/// call, so each thread needs its own loader.
using PieceLoader = std::function<const TablePiece&(std::size_t piece, std::span<const std::size_t> wanted)>;

/// This rank's pieces, in order.
struct TablePieces {
  std::size_t count = 0;
  std::function<PieceLoader()> make_loader{};
};

}  // namespace svrsqp::data
