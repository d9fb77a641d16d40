#pragma once

#include <cstdint>
#include <string>
#include <svrsqp/types.hpp>
#include <vector>

namespace svrsqp::data {

/// The file and line of each row. Without files, a row's line is its number in the caller's table.
class RowOrigins {
 public:
  void start_file(std::string name);

  void add_row(std::int64_t line) {
    if (line != next_line_) runs_.push_back({rows_, line, files_.size() - 1});
    next_line_ = line + 1;
    ++rows_;
  }

  Index rows() const { return rows_; }

  /// "train.csv:12" or "row 12".
  std::string place(Index row) const;

  /// Throws InputError about one row, or about them all.
  [[noreturn]] void fail(Index row, std::string_view cause) const;
  [[noreturn]] void fail(std::string_view cause) const;

  RowOrigins without(const std::vector<bool>& dropped) const;

 private:
  /// Consecutive rows from consecutive lines of one file.
  struct Run {
    Index first_row = 0;
    std::int64_t first_line = 1;
    std::size_t file = 0;
  };

  Run run_from(Index row) const;

  std::vector<std::string> files_;
  std::vector<Run> runs_;
  Index rows_ = 0;
  std::int64_t next_line_ = 0;  // The line that would continue the last run
};

}  // namespace svrsqp::data
