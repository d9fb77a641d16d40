#include "data/table/piece.hpp"

#include <algorithm>
#include <cmath>

#include "data/columns.hpp"
#include "data/pages.hpp"
#include "data/value_scans.hpp"

namespace svrsqp::data {
namespace {

template <class T>
const T* look_up(const PieceColumn& column, Index first, Index count, const T* meanings, T* __restrict room) {
  column.with_codes([&](const auto* codes) {
    for (Index k = 0; k < count; ++k) room[k] = meanings[codes[first + k]];
  });
  return room;
}

}  // namespace

PieceColumn view_of(const Column& column, const CodeBook* book) {
  if (is_text(column)) return {column.codes.data(), sizeof(std::int32_t), book};
  return column.numbers.empty() ? PieceColumn{} : PieceColumn{column.numbers.data(), sizeof(double)};
}

TablePiece piece_of(std::span<const Column> columns, Index first, Index end, const RowOrigins& origins) {
  TablePiece piece{.first = first, .end = end, .origins = &origins};
  for (const Column& column : columns) piece.columns.push_back(view_of(column));
  return piece;
}

void release_rows(Column& column, Index first, Index end) {
  if (!column.codes.empty()) release_pages(column.codes, first, end);
  if (!column.numbers.empty()) release_pages(column.numbers, first, end);
}

bool Chunk::next(std::span<const std::size_t> required) {
  first_ = end_;
  end_ = std::min(first_ + most_rows, piece_.end);
  size_ = end_ - first_;
  gaps_.clear();
  if (size_ == 0) return false;
  std::array<bool, most_rows> dropped{};
  for (const std::size_t column : required) mark_gaps(column, dropped);
  if (gaps_.empty()) return true;
  size_ = 0;
  for (Index k = 0; k < end_ - first_; ++k) {
    if (!dropped[k]) kept_[size_++] = k;
  }
  return true;
}

void Chunk::mark_gaps(std::size_t column, std::span<bool> dropped) {
  const auto mark = [&](const auto* values, const auto& is_missing) {
    const Index first = std::find_if(values, values + size_, is_missing) - values;
    if (first < size_) gaps_.push_back({first_ + first, column});
    for (Index k = first; k < size_; ++k) dropped[k] = dropped[k] || is_missing(values[k]);
  };
  const PieceColumn& source = piece_.columns[column];
  if (source.is_text())
    return mark(all_levels(source), [](std::int32_t level) { return level == missing_code; });
  const double* numbers = all_numbers(source);
  if (!are_finite(std::span(numbers, size_))) mark(numbers, [](double number) { return std::isnan(number); });
}

const double* Chunk::all_numbers(const PieceColumn& column) {
  if (column.width == sizeof(double)) return static_cast<const double*>(column.values) + first_;
  return look_up(column, first_, end_ - first_, column.book->numbers.data(), numbers_.data());
}

const std::int32_t* Chunk::all_levels(const PieceColumn& column) {
  if (column.book == nullptr) return static_cast<const std::int32_t*>(column.values) + first_;
  return look_up(column, first_, end_ - first_, column.book->levels.data(), levels_.data());
}

template <class T>
std::span<const T> Chunk::keep(const T* all, std::array<T, most_rows>& room) const {
  if (gaps_.empty()) return std::span(all, size_);
  for (Index k = 0; k < size_; ++k) room[k] = all[kept_[k]];
  return std::span(room.data(), size_);
}

std::span<const double> Chunk::numbers(std::size_t column) {
  return keep(all_numbers(piece_.columns[column]), numbers_);
}

std::span<const std::int32_t> Chunk::levels(std::size_t column) {
  return keep(all_levels(piece_.columns[column]), levels_);
}

void Chunk::add_origins(RowOrigins& origins) const {
  if (gaps_.empty()) return origins.append(*piece_.origins, first_, end_);
  for (Index first = 0, end = 0; first < size_; first = end) {
    while (end < size_ && kept_[end] - kept_[first] == end - first) ++end;
    origins.append(*piece_.origins, row(first), row(end - 1) + 1);
  }
}

}  // namespace svrsqp::data
