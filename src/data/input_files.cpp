#include "data/input_files.hpp"

#include <fmt/format.h>

#include <svrsqp/error.hpp>

#include "data/limits.hpp"
#include "data/number.hpp"
#include "data/text.hpp"

namespace svrsqp::data {
namespace {

void require_valid_options(const ReadOptions& options) {
  if (options.features && (*options.features < 1 || *options.features > max_features)) {
    throw std::invalid_argument(
        fmt::format("features is {}, but must be from 1 to {}", *options.features, max_features));
  }
  const FileFormat& format = options.format;
  if (const char c = format.separator.value_or(',');
      c == '"' || c == '\n' || c == '\r' || c == '\0' || (c & 0x80) != 0) {
    throw std::invalid_argument(
        fmt::format("separator is {}, but must be an ASCII character other than a quote or a line end",
                    excerpt({&c, 1})));
  }
  if (const char c = format.decimal.value_or('.'); c != '.' && c != ',') {
    throw std::invalid_argument(fmt::format("decimal is {}, but must be '.' or ','", excerpt({&c, 1})));
  }
  if (const Index lines = format.skip_lines.value_or(0); lines < 0) {
    throw std::invalid_argument(fmt::format("skip_lines is {}, but must be at least 0", lines));
  }
}

std::int64_t total_size(const std::vector<std::string>& paths) {
  std::int64_t total = 0;
  for (const std::string& path : paths) {
    const std::int64_t size = known_size(path);
    if (size == 0) return 0;
    total += size;
  }
  return total;
}

bool is_index_and_value(std::string_view word) {
  const std::size_t colon = word.find(':');
  if (colon == std::string_view::npos || word.rfind(':') != colon)
    return false;  // A time of day may have two.
  double index = 0;
  return word.starts_with("qid:") || parse_number(word.substr(0, colon), index) == nullptr;
}

/// Nothing for a line that could be either, such as a label alone.
std::optional<FileFormat::Kind> kind_of_line(std::string_view line) {
  line = line.substr(0, line.find('#'));
  const std::string_view first = take_word(line);
  int pairs = 0;
  int others = 0;
  for (std::string_view word; pairs + others < 8 && !(word = take_word(line)).empty();) {
    ++(is_index_and_value(word) ? pairs : others);
  }
  // One pair could be a time of day, after a date.
  double label = 0;
  const bool convincing = pairs > 1 || (pairs == 1 && parse_number(first, label) == nullptr);
  if (convincing && pairs >= others) return FileFormat::Kind::libsvm;
  if (others > 0 || first.find_first_of(",;|") != std::string_view::npos) return FileFormat::Kind::table;
  return std::nullopt;
}

}  // namespace

InputFiles::InputFiles(std::vector<std::string> paths, ReadOptions options)
    : paths_(std::move(paths)), options_(std::move(options)), total_bytes_(total_size(paths_)) {
  if (paths_.empty()) throw std::invalid_argument("paths is empty, but must name at least one file");
  require_valid_options(options_);
  open_next();
}

bool InputFiles::open_next() {
  if (opened_ == paths_.size()) return false;
  const auto observe = [this, before = bytes_read_](std::int64_t bytes) {
    bytes_read_ = before + bytes;
    if (options_.progress) options_.progress(bytes_read_, total_bytes_);
  };
  lines_ = std::make_unique<LineReader>(paths_[opened_++], observe, options_.format.encoding);
  lines_->skip(options_.format.skip_lines.value_or(0));
  return true;
}

bool InputFiles::holds_table(bool expected) {
  const FileFormat& format = options_.format;
  if (format.kind) return *format.kind == FileFormat::Kind::table;
  if (format.separator) return true;
  expected = expected || !format.columns.empty();
  constexpr int enough_votes = 20;
  int tables = 0;
  int others = 0;
  for (const std::string_view line : lines_->preview()) {
    const std::optional<FileFormat::Kind> kind = kind_of_line(line);
    if (!kind) continue;
    ++(*kind == FileFormat::Kind::table ? tables : others);
    if (expected || tables + others == enough_votes) break;
  }
  return tables + others == 0 ? expected : tables > others;
}

void reject_empty(const LineReader& lines) {
  throw InputError(fmt::format("{}: the file is empty: it has no rows of data", lines.name()));
}

}  // namespace svrsqp::data
