#pragma once

#include <memory>
#include <string>
#include <svrsqp/dataset.hpp>
#include <vector>

#include "data/line_reader.hpp"
#include "data/progress.hpp"

namespace svrsqp::data {

/// A place in a list of files.
struct Position {
  std::size_t file = 0;
  std::int64_t offset = 0;  ///< In the decoded text
  std::int64_t line = 0;    ///< How many lines of the file come before it
  bool after_rows = false;  ///< Whether any of those is a row

  static void fields(auto& self, auto& archive) {
    archive(self.file, self.offset, self.line, self.after_rows);
  }
};

/// The rows that start from one position up to another.
struct Share {
  Position from;
  Position to;
};

/// Opens data files one after another, with one count of progress for them all.
class InputFiles {
 public:
  /// Checks the options, and opens the first file.
  InputFiles(std::vector<std::string> paths, ReadOptions options);

  /// A share of the same files, whose first is opened. It must not be empty.
  InputFiles(const InputFiles& all, const Share& share);

  InputFiles(const InputFiles&) = delete;
  InputFiles& operator=(const InputFiles&) = delete;

  /// Makes this the share that starts the files.
  void end_at(const Position& to) { share_.to = to; }

  /// Returns false after the last file.
  bool open_next();

  /// The open file, past the lines that the user asked to skip.
  LineReader& lines() { return *lines_; }
  std::size_t file() const { return file_; }

  /// Whether the open file is a table and not LIBSVM. `expected` settles what the content leaves open.
  bool holds_table(bool expected);

  /// Whether the share has the start of the open file.
  bool has_start() const { return file_ != share_.from.file || share_.from.offset == 0; }

  /// These go around the reading of each file's rows, and confine it to the share. A file without rows is an
  /// error.
  void enter_rows();
  void leave_rows(Index rows);

  /// Where reading did start and stop, at the edges of rows.
  const Share& covered() const { return covered_; }

  const std::vector<std::string>& paths() const { return *paths_; }
  const ReadOptions& options() const { return options_; }
  ReadProgress& progress() const { return *progress_; }

  /// Roughly the share's size, or 0 if that of any file is unknown.
  std::int64_t bytes() const;

 private:
  void open();

  std::shared_ptr<const std::vector<std::string>> paths_;
  ReadOptions options_;
  std::shared_ptr<ReadProgress> progress_;
  Share share_;
  Share covered_;
  std::size_t file_ = 0;
  std::unique_ptr<LineReader> lines_;
};

/// Throws std::invalid_argument.
void require_valid(const std::vector<std::string>& paths, const ReadOptions& options);

/// Throws InputError for a file that has no rows.
[[noreturn]] void reject_empty(const LineReader& lines);

}  // namespace svrsqp::data
