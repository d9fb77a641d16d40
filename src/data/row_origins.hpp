#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <svrsqp/types.hpp>
#include <vector>

namespace svrsqp::data {

/// The file and line of each row. Without files, a row's line is its number in the caller's table.
class RowOrigins {
 public:
  /// Consecutive rows from consecutive lines of one file.
  struct Run {
    Index first_row = 0;
    std::int64_t first_line = 1;
    std::size_t file = 0;
  };

  void start_file(std::string name);

  void add_rows(std::int64_t first_line, Index count = 1) {
    if (first_line != next_line_)
      runs_.push_back({rows_, first_line, files_.empty() ? 0 : files_.size() - 1});
    next_line_ = first_line + count;
    rows_ += count;
  }

  /// Adds the other's rows [first, end).
  void append(const RowOrigins& other, Index first, Index end);

  /// For a reader that began in the middle of its first file, and has since learnt at which line.
  void shift_first_file(std::int64_t lines);

  Index rows() const { return rows_; }
  std::span<const Run> runs() const { return runs_; }

  /// "train.csv:12" or "row 12".
  std::string place(Index row) const;

  /// Throws InputError about one row, or about them all.
  [[noreturn]] void fail(Index row, std::string_view cause) const;
  [[noreturn]] void fail(std::string_view cause) const;

 private:
  std::vector<std::string> files_;
  std::vector<Run> runs_;
  Index rows_ = 0;
  std::int64_t next_line_ = 0;  // The line that would continue the last run
};

}  // namespace svrsqp::data
