#include "data/input_files.hpp"

#include <fmt/format.h>

#include <svrsqp/error.hpp>
#include <utility>

#include "data/limits.hpp"
#include "data/number.hpp"
#include "data/text.hpp"

namespace svrsqp::data {
namespace {

std::int64_t total_size(std::span<const std::string> paths) {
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
  const bool has_separator = line.find_first_of(",;|") != std::string_view::npos;
  int pairs = 0;
  int others = 0;
  for (std::string_view word; pairs + others < 8 && !(word = take_word(line)).empty();) {
    ++(is_index_and_value(word) ? pairs : others);
  }
  // Unless a number leads, pairs could be times of day, after dates.
  double label = 0;
  const bool convincing =
      parse_number(first, label) == nullptr ? pairs > 0 : pairs > 1 && others == 0 && !has_separator;
  if (convincing && pairs >= others) return FileFormat::Kind::libsvm;
  if (others > 0 || has_separator || first.find_first_of(",;|") != std::string_view::npos)
    return FileFormat::Kind::table;
  return std::nullopt;
}

}  // namespace

InputFiles::InputFiles(std::vector<std::string> paths, ReadOptions options)
    : paths_(std::make_shared<const std::vector<std::string>>(std::move(paths))),
      options_(std::move(options)),
      share_{{}, {paths_->size()}} {
  require_valid(*paths_, options_);
  const int ranks = options_.communicator ? options_.communicator->size() : 1;
  progress_ = std::make_shared<ReadProgress>(options_, total_size(*paths_) / ranks);
  open();
}

InputFiles::InputFiles(const InputFiles& all, const Share& share)
    : paths_(all.paths_),
      options_{.features = all.options_.features, .format = all.options_.format, .roles = all.options_.roles},
      progress_(all.progress_),
      share_(share),
      file_(share.from.file) {
  open();
}

void InputFiles::open() {
  auto observe = [this, before = std::int64_t{0}](std::int64_t bytes) mutable {
    progress_->add(bytes - std::exchange(before, bytes));
  };
  lines_ = std::make_unique<LineReader>(paths()[file_], observe, options_.format.encoding);
  lines_->skip(options_.format.skip_lines.value_or(0));
}

bool InputFiles::open_next() {
  if (file_ + 1 >= share_.to.file + (share_.to.offset > 0 ? 1 : 0)) return false;
  ++file_;
  open();
  return true;
}

void InputFiles::enter_rows() {
  if (!has_start()) lines_->jump(share_.from.offset, share_.from.line);
  if (file_ == share_.from.file) covered_.from = {file_, lines_->offset(), lines_->line_number()};
  if (file_ == share_.to.file) lines_->stop_at(share_.to.offset);
}

void InputFiles::leave_rows(Index rows) {
  const bool has_rows = rows > 0 || (!has_start() && share_.from.after_rows);
  if (file_ == share_.to.file) {
    covered_.to = {file_, lines_->offset(), lines_->line_number(), has_rows};
    return;
  }
  if (!has_rows) reject_empty(*lines_);
  covered_.to = {file_ + 1};
}

std::int64_t InputFiles::bytes() const {
  const auto& [from, to] = share_;
  const std::int64_t whole_files = total_size(std::span(paths()).subspan(from.file, to.file - from.file));
  return std::max<std::int64_t>(whole_files + to.offset - from.offset, 0);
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

void require_valid(const std::vector<std::string>& paths, const ReadOptions& options) {
  if (paths.empty()) throw std::invalid_argument("paths is empty, but must name at least one file");
  if (const int threads = options.threads.value_or(1); threads < 1)
    throw std::invalid_argument(fmt::format("threads is {}, but must be at least 1", threads));
  if (const std::int64_t memory = options.memory.value_or(0); memory < 0)
    throw std::invalid_argument(fmt::format("memory is {}, but must be at least 0", memory));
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

void reject_empty(const LineReader& lines) {
  throw InputError(fmt::format("{}: the file is empty: it has no rows of data", lines.name()));
}

}  // namespace svrsqp::data
