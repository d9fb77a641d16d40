#pragma once

#include <memory>
#include <string>
#include <svrsqp/dataset.hpp>
#include <vector>

#include "data/line_reader.hpp"

namespace svrsqp::data {

/// Opens data files one after another, with one count of progress for them all.
class InputFiles {
 public:
  /// Checks the options, and opens the first file.
  InputFiles(std::vector<std::string> paths, ReadOptions options);
  InputFiles(const InputFiles&) = delete;
  InputFiles& operator=(const InputFiles&) = delete;

  /// Returns false after the last file.
  bool open_next();

  /// The open file, past the lines that the user asked to skip.
  LineReader& lines() { return *lines_; }

  /// Whether the open file is a table and not LIBSVM. `expected` settles what the content leaves open.
  bool holds_table(bool expected);

  const ReadOptions& options() const { return options_; }

  /// 0 if the size of any file is unknown.
  std::int64_t total_bytes() const { return total_bytes_; }

 private:
  std::vector<std::string> paths_;
  ReadOptions options_;
  std::size_t opened_ = 0;
  std::int64_t total_bytes_ = 0;
  std::int64_t bytes_read_ = 0;
  std::unique_ptr<LineReader> lines_;
};

/// Throws InputError for a file that has no rows.
[[noreturn]] void reject_empty(const LineReader& lines);

}  // namespace svrsqp::data
