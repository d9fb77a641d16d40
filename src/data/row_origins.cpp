#include "data/row_origins.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <svrsqp/error.hpp>

namespace svrsqp::data {

void RowOrigins::start_file(std::string name) {
  files_.push_back(std::move(name));
  next_line_ = 0;
}

void RowOrigins::append(const RowOrigins& other, Index first, Index end) {
  auto next = std::ranges::upper_bound(other.runs_, first, {}, &Run::first_row);
  while (first < end) {
    const Run run = other.runs_.empty() ? Run{} : *std::prev(next);
    const Index stop = next == other.runs_.end() ? end : std::min(end, (next++)->first_row);
    if (!other.files_.empty() && (files_.empty() || files_.back() != other.files_[run.file]))
      start_file(other.files_[run.file]);
    add_rows(run.first_line + (first - run.first_row), stop - first);
    first = stop;
  }
}

void RowOrigins::shift_first_file(std::int64_t lines) {
  for (Run& run : runs_) run.first_line += run.file == 0 ? lines : 0;
  next_line_ = 0;
}

std::string RowOrigins::place(Index row) const {
  const Run run =
      runs_.empty() ? Run{} : *std::prev(std::ranges::upper_bound(runs_, row, {}, &Run::first_row));
  const std::int64_t line = run.first_line + (row - run.first_row);
  return files_.empty() ? fmt::format("row {}", line) : fmt::format("{}:{}", files_[run.file], line);
}

void RowOrigins::fail(Index row, std::string_view cause) const {
  throw InputError(fmt::format("{}: {}", place(row), cause));
}

void RowOrigins::fail(std::string_view cause) const {
  throw InputError(files_.empty() ? std::string(cause) : fmt::format("{}: {}", files_.front(), cause));
}

}  // namespace svrsqp::data
