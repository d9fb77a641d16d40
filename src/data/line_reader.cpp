#include "data/line_reader.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstring>
#include <svrsqp/error.hpp>

#include "data/decompression.hpp"
#include "data/encoding.hpp"
#include "data/limits.hpp"

namespace svrsqp::data {
namespace {

/// Damaged compressed data can yield nonsense before its checksum fails. This looks a little way ahead for
/// that deeper cause, and returns it or nothing.
std::string damage_ahead(ByteSource& source) {
  constexpr std::size_t reach = std::size_t{32} << 20;
  if (!source.has_checksum()) return {};
  std::vector<char> discarded(block_bytes);
  try {
    for (std::size_t seen = 0, count = 1; count > 0 && seen < reach; seen += count)
      count = source.read(discarded);
  } catch (const SourceError& error) {
    return error.what();
  }
  return {};
}

}  // namespace

LineReader::LineReader(const std::string& path, ReadObserver observer)
    : name_(display_name(path)), buffer_(2 * block_bytes) {
  try {
    source_ = to_utf8(decompress(std::make_unique<BufferedSource>(open_file(path, std::move(observer)))));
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
      line = text.substr(0, length);
      begin_ += length + 1;
      break;
    }
    searched = text.size();
    if (read_block()) continue;
    if (begin_ == end_) return false;
    buffer_[end_++] = '\n';
  }
  // Joining files leaves byte-order marks on later lines too.
  constexpr std::string_view byte_order_mark = "\xef\xbb\xbf";
  while (line.starts_with(byte_order_mark)) line.remove_prefix(byte_order_mark.size());
  return true;
}

std::string LineReader::place() const { return fmt::format("{}:{}", name_, line_number_); }

void LineReader::fail(std::string_view cause) {
  const std::string damage = damage_ahead(*source_);
  throw InputError(fmt::format("{}: {}", place(), damage.empty() ? cause : damage));
}

bool LineReader::read_block() {
  if (at_zero_byte_) fail("found a zero byte: this is binary data, not text");
  make_room();
  char* const block = buffer_.data() + end_;
  std::size_t count = 0;
  try {
    count = source_->read({block, block_bytes});
  } catch (const SourceError& error) {
    throw InputError(fmt::format("{}: {}", place(), error.what()));
  }
  // The text stops at a zero byte, which is reported when its line is reached.
  const std::size_t zero = std::string_view(block, count).find('\0');
  at_zero_byte_ = zero != std::string_view::npos;
  end_ += unify_line_ends({block, std::min(zero, count)});
  return count > 0;
}

void LineReader::make_room() {
  if (begin_ > 0) {
    end_ -= begin_;
    std::memmove(buffer_.data(), buffer_.data() + begin_, end_);
    begin_ = 0;
  }
  if (buffer_.size() < end_ + block_bytes) buffer_.resize(end_ + block_bytes);
}

/// Rewrites CRLF and CR as LF, and returns the new size.
std::size_t LineReader::unify_line_ends(std::span<char> block) {
  std::string_view rest(block.data(), block.size());
  char* out = block.data();
  while (!rest.empty()) {
    if (after_carriage_return_ && rest.front() == '\n') rest.remove_prefix(1);
    const std::size_t length = std::min(rest.find('\r'), rest.size());
    if (out != rest.data()) std::memmove(out, rest.data(), length);
    out += length;
    rest.remove_prefix(length);
    after_carriage_return_ = !rest.empty();
    if (after_carriage_return_) {
      *out++ = '\n';
      rest.remove_prefix(1);
    }
  }
  return out - block.data();
}

}  // namespace svrsqp::data
