#include "data/line_reader.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstring>
#include <limits>
#include <svrsqp/error.hpp>

#include "data/binary/format.hpp"
#include "data/decompression.hpp"
#include "data/encoding.hpp"
#include "data/limits.hpp"

namespace svrsqp::data {
namespace {

/// Damaged compressed data can yield nonsense before its checksum fails. This looks a little way ahead for
/// that deeper cause, and returns it or nothing.
std::string damage_ahead(ByteSource& source) {
  constexpr std::size_t reach = std::size_t{32} << 20;
  std::vector<char> discarded(block_bytes);
  try {
    for (std::size_t seen = 0, count = 1; count > 0 && seen < reach; seen += count)
      count = source.read(discarded);
  } catch (const SourceError& error) {
    return error.what();
  }
  return {};
}

/// Joining files leaves these on later lines too.
[[gnu::flatten]] inline std::string_view without_byte_order_marks(std::string_view line) {
  constexpr std::string_view byte_order_mark = "\xef\xbb\xbf";
  while (line.starts_with(byte_order_mark)) line.remove_prefix(byte_order_mark.size());
  return line;
}

}  // namespace

LineReader::LineReader(const std::string& path, ReadObserver observer, const std::string& encoding)
    : name_(display_name(path)), buffer_(2 * block_bytes) {
  try {
    auto bytes = decompress(std::make_unique<BufferedSource>(open_file(path, std::move(observer))));
    if (has_binary_signature(bytes->peek(binary_signature.size()))) {
      throw InputError(
          fmt::format("{}: this is the output of `svrsqp convert`. It can be read only by fit and predict, "
                      "from a regular file that is not compressed, and not after text files",
                      name_));
    }
    source_ = to_utf8(std::move(bytes), encoding);
  } catch (const SourceError& error) {
    throw InputError(fmt::format("{}:1: {}", name_, error.what()));
  }
}

bool LineReader::next(std::string_view& line) {
  ++line_number_;
  for (std::size_t searched = 0;;) {
    const std::string_view text(buffer_.data() + begin_, end_ - begin_);
    const std::size_t length = text.find('\n', searched);
    if (std::min(length, text.size()) > max_line_bytes) {
      fail(fmt::format("the line is longer than the limit of {} MiB", max_line_bytes >> 20));
    }
    if (length != std::string_view::npos) {
      const bool has_return = length > 0 && text[length - 1] == '\r';
      if (has_return) buffer_[begin_ + length - 1] = '\n';
      begin_ += length + 1;
      line = without_byte_order_marks(text.substr(0, has_return ? length - 1 : length));
      return true;
    }
    searched = text.size() - (text.ends_with('\r') ? 1 : 0);
    if (read_block()) continue;
    if (source_failed_) throw InputError(fmt::format("{}: {}", place(), fault_));
    if (!fault_.empty()) fail(fault_);
    if (begin_ == end_) return false;
    buffer_[end_++] = '\n';
  }
}

std::vector<std::string_view> LineReader::preview() {
  const auto unread = [&] { return std::string_view(buffer_.data() + begin_, end_ - begin_); };
  bool more = true;
  for (std::size_t counted = 0, lines = 0; more; more = read_block()) {
    lines += std::ranges::count(unread().substr(counted), '\n');
    counted = unread().size();
    if (lines == 0 && counted > max_line_bytes) skip(1);  // This throws.
    const std::size_t enough_lines = counted < 16 * block_bytes ? 64 : 8;
    if ((counted >= block_bytes && lines >= enough_lines) || counted > max_line_bytes) break;
  }
  std::vector<std::string_view> lines;
  for (std::string_view text = unread(); !text.empty();) {
    const std::size_t length = std::min(text.find('\n'), text.size());
    if (length == text.size() && (more || !fault_.empty())) break;
    lines.push_back(without_byte_order_marks(text.substr(0, length)));
    if (lines.back().ends_with('\r')) lines.back().remove_suffix(1);
    text.remove_prefix(std::min(length + 1, text.size()));
  }
  return lines;
}

void LineReader::require_sound_preview() {
  if (!fault_.empty()) skip(std::numeric_limits<std::int64_t>::max());
}

void LineReader::skip(std::int64_t lines) {
  for (std::string_view line; lines > 0 && next(line);) --lines;
}

void LineReader::jump(std::int64_t offset, std::int64_t lines) {
  if (offset > this->offset()) {
    pass_to(offset - 1);
    skip(1);
  }
  line_number_ = lines;
}

std::int64_t LineReader::measure() {
  do {
    begin_ = end_;
  } while (read_block());
  return offset();
}

void LineReader::pass_to(std::int64_t offset) {
  const auto is_ahead = [&] { return offset - buffer_offset_ > static_cast<std::int64_t>(end_); };
  if (is_ahead() && fault_.empty() && can_seek()) {
    try {
      source_->seek(offset);
    } catch (const SourceError& error) {
      fail(error.what());
    }
    buffer_offset_ = offset;
    end_ = 0;
  }
  for (bool more = true; more && is_ahead(); more = read_block()) begin_ = end_;
  begin_ = std::min<std::size_t>(offset - buffer_offset_, end_);
}

std::string LineReader::place() const { return fmt::format("{}:{}", name_, line_number_); }

void LineReader::fail_at(std::int64_t line, std::string_view cause) {
  std::string damage;
  if (source_->has_checksum()) damage = source_failed_ ? fault_ : damage_ahead(*source_);
  throw InputError(fmt::format("{}:{}: {}", name_, line, damage.empty() ? cause : damage));
}

/// Returns false at the end, or at a fault.
bool LineReader::read_block() {
  if (!fault_.empty()) return false;
  make_room();
  char* const block = buffer_.data() + end_;
  std::size_t count = 0;
  try {
    count = source_->read({block, block_bytes});
  } catch (const SourceError& error) {
    fault_ = error.what();
    source_failed_ = true;
  }
  const std::size_t zero = std::string_view(block, count).find('\0');
  if (zero != std::string_view::npos) fault_ = "found a zero byte: this is binary data, not text";
  const bool after_return = end_ > 0 && buffer_[end_ - 1] == '\r';
  const std::size_t unsettled = end_ - (after_return ? 1 : 0);
  end_ += std::min(zero, count);
  replace_lone_returns(unsettled, count == 0 || !fault_.empty());
  return count > 0 || after_return;
}

void LineReader::make_room() {
  if (begin_ > 0) {
    buffer_offset_ = offset();
    end_ -= begin_;
    std::memmove(buffer_.data(), buffer_.data() + begin_, end_);
    begin_ = 0;
  }
  if (buffer_.size() < end_ + block_bytes + padding) buffer_.resize(end_ + block_bytes + padding);
}

/// Rewrites CR as LF, unless LF follows or still might. No byte moves, so offsets stay those of the source.
void LineReader::replace_lone_returns(std::size_t first, bool at_end) {
  const std::string_view text(buffer_.data(), end_);
  for (std::size_t k = text.find('\r', first); k != std::string_view::npos; k = text.find('\r', k + 1)) {
    if (k + 1 < end_ ? text[k + 1] != '\n' : at_end) buffer_[k] = '\n';
  }
}

}  // namespace svrsqp::data
