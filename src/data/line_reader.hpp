#pragma once

#include <cstdint>
#include <limits>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "data/file_source.hpp"

namespace svrsqp::data {

/// The lines of a file, whatever its compression, encoding and line ends. It holds one block at a time, or
/// one line if that is longer. Every failure is an InputError with the place and the cause.
class LineReader {
 public:
  /// This many bytes after a line's end may be read, whatever they hold.
  static constexpr std::size_t padding = 16;

  explicit LineReader(const std::string& path, ReadObserver observer = {}, const std::string& encoding = {});

  /// Returns false at the end. The line is valid until the next call, and is followed in memory by '\n', so
  /// that a parser can scan it without checking for its end.
  bool next(std::string_view& line);

  /// The next lines, enough to tell how the file is written. They are not consumed, and are valid until they
  /// are.
  std::vector<std::string_view> preview();

  /// Throws now if the preview ended at a fault, such as a zero byte.
  void require_sound_preview();

  void skip(std::int64_t lines);

  /// Where the next line starts in the decoded text.
  std::int64_t offset() const { return buffer_offset_ + static_cast<std::int64_t>(begin_); }

  /// Moves on to the first line that starts at or after `offset`, and takes `lines` to come before it. Unless
  /// the reader can seek, it has to decode all that it passes.
  void jump(std::int64_t offset, std::int64_t lines);
  bool can_seek() const { return source_->can_seek(); }

  /// Passes all the text, and returns its length up to the end or to a fault.
  std::int64_t measure();

  /// `next`, for a line that would start a row. It ends at the offset given to `stop_at`.
  bool next_row(std::string_view& line) { return offset() < stop_ && next(line); }
  void stop_at(std::int64_t offset) { stop_ = offset; }

  const std::string& name() const { return name_; }
  std::int64_t line_number() const { return line_number_; }
  std::string place() const;  ///< "file:line"

  /// Rejects the current line.
  [[noreturn]] void fail(std::string_view cause) { fail_at(line_number_, cause); }
  [[noreturn]] void fail_at(std::int64_t line, std::string_view cause);

 private:
  bool read_block();
  void make_room();
  void replace_lone_returns(std::size_t first, bool at_end);
  void pass_to(std::int64_t offset);

  std::string name_;
  std::unique_ptr<ByteSource> source_;
  std::vector<char> buffer_;
  std::size_t begin_ = 0;  // The text not yet returned is buffer_[begin_, end_).
  std::size_t end_ = 0;
  std::int64_t line_number_ = 0;
  std::int64_t buffer_offset_ = 0;
  std::int64_t stop_ = std::numeric_limits<std::int64_t>::max();
  std::string fault_;  // Why the text stops at end_, to be reported when its line is reached
  bool source_failed_ = false;
};

}  // namespace svrsqp::data
