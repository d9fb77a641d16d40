#include "data/row_origins.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <svrsqp/error.hpp>

namespace svrsqp::data {

void RowOrigins::start_file(std::string name) {
  files_.push_back(std::move(name));
  next_line_ = 0;
}

RowOrigins::Run RowOrigins::run_from(Index row) const {
  const Run run =
      runs_.empty() ? Run{} : *std::prev(std::ranges::upper_bound(runs_, row, {}, &Run::first_row));
  return {row, run.first_line + (row - run.first_row), run.file};
}

std::string RowOrigins::place(Index row) const {
  const Run run = run_from(row);
  if (files_.empty()) return fmt::format("row {}", run.first_line);
  return fmt::format("{}:{}", files_[run.file], run.first_line);
}

void RowOrigins::fail(Index row, std::string_view cause) const {
  throw InputError(fmt::format("{}: {}", place(row), cause));
}

void RowOrigins::fail(std::string_view cause) const {
  throw InputError(files_.empty() ? std::string(cause) : fmt::format("{}: {}", files_.front(), cause));
}

RowOrigins RowOrigins::without(const std::vector<bool>& dropped) const {
  RowOrigins kept;
  kept.files_ = files_;
  for (Index row = 0; row < std::ssize(dropped); ++row) {
    if (dropped[row]) continue;
    const Run run = run_from(row);
    if (run.first_line != kept.next_line_ || run.file != kept.runs_.back().file) {
      kept.runs_.push_back({kept.rows_, run.first_line, run.file});
    }
    kept.next_line_ = run.first_line + 1;
    ++kept.rows_;
  }
  return kept;
}

}  // namespace svrsqp::data
