#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <span>
#include <svrsqp/schema.hpp>
#include <vector>

#include "data/row_origins.hpp"

namespace svrsqp::data {

/// What the codes of one tally stand for, now that the column's kind is settled. One of these is empty.
struct CodeBook {
  std::vector<double> numbers{};
  std::vector<std::int32_t> levels{};
};

/// A column of a piece, wherever it lies.
struct PieceColumn {
  const void* values = nullptr;
  int width = 0;                   ///< 8 for numbers; 1, 2 or 4 for codes; 0 if the column was not read
  const CodeBook* book = nullptr;  ///< Without one, codes are levels already

  bool is_text() const { return width != 8 && (book == nullptr || book->numbers.empty()); }

  /// Calls visit(codes) with a pointer of their type.
  void with_codes(const auto& visit) const {
    if (width == 1) return visit(static_cast<const std::uint8_t*>(values));
    if (width == 2) return visit(static_cast<const std::uint16_t*>(values));
    visit(static_cast<const std::int32_t*>(values));
  }
};
PieceColumn view_of(const Column& column, const CodeBook* book = nullptr);

/// The rows [first, end) of some columns.
struct TablePiece {
  Index first = 0;
  Index end = 0;
  std::vector<PieceColumn> columns{};
  const RowOrigins* origins = nullptr;

  /// If set, it frees rows that have been placed, so that the data is not held twice.
  std::function<void(Index first, Index end)> release{};
};
TablePiece piece_of(std::span<const Column> columns, Index first, Index end, const RowOrigins& origins);
void release_rows(Column& column, Index first, Index end);

/// Walks through a piece by a few rows at a time, which stay in the cache from column to column.
class Chunk {
 public:
  static constexpr Index most_rows = 128;

  /// A column that misses values in this chunk, and the piece's first row in which it does.
  struct Gap {
    Index row = 0;
    std::size_t column = 0;
  };

  explicit Chunk(const TablePiece& piece) : piece_(piece), end_(piece.first) {}

  /// Returns false at the end. Rows that miss a value in a `required` column are left out, perhaps all.
  bool next(std::span<const std::size_t> required = {});

  Index size() const { return size_; }
  Index end() const { return end_; }
  std::span<const Gap> gaps() const { return gaps_; }

  /// The piece's row for one of the chunk's.
  Index row(Index k) const { return first_ + (gaps_.empty() ? k : kept_[k]); }

  /// Each is valid until the next call. NaN and the level −1 are missing values.
  std::span<const double> numbers(std::size_t column);
  std::span<const std::int32_t> levels(std::size_t column);

  void add_origins(RowOrigins& origins) const;

 private:
  const double* all_numbers(const PieceColumn& column);
  const std::int32_t* all_levels(const PieceColumn& column);
  void mark_gaps(std::size_t column, std::span<bool> dropped);

  template <class T>
  std::span<const T> keep(const T* all, std::array<T, most_rows>& room) const;

  const TablePiece& piece_;
  Index first_ = 0;
  Index end_;
  Index size_ = 0;
  std::vector<Gap> gaps_;
  std::array<Index, most_rows> kept_{};
  std::array<double, most_rows> numbers_{};
  std::array<std::int32_t, most_rows> levels_{};
};

}  // namespace svrsqp::data
