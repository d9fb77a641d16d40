#include "data/binary/file.hpp"

#include <fmt/format.h>

#include <svrsqp/error.hpp>

#include "data/file_source.hpp"

namespace svrsqp::data {
namespace {

void read_exactly(ByteSource& source, std::int64_t offset, std::span<char> room) {
  source.seek(offset);
  while (!room.empty()) {
    const std::size_t count = source.read(room);
    require_form(count > 0, "the file ends too soon");
    room = room.subspan(count);
  }
}

std::string bytes_at(ByteSource& source, std::int64_t offset, std::size_t count) {
  std::string bytes(count, '\0');
  read_exactly(source, offset, bytes);
  return bytes;
}

}  // namespace

bool is_binary_file(const std::string& path) try {
  if (is_stream(path) || known_size(path) < std::ssize(binary_signature)) return false;
  return has_binary_signature(bytes_at(*open_file(path, {}), 0, binary_signature.size()));
} catch (const std::runtime_error&) {
  return false;  // The reader of text meets the same fault, and reports it
}

BinaryFile::BinaryFile(std::string path) : path_(std::move(path)) {
  try {
    read_index();
  } catch (const Malformed& error) {
    fail(fmt::format("the file is damaged: {}; convert the data again", error.what()));
  } catch (const SourceError& error) {
    fail(error.what());
  }
  offsets_.push_back(binary_header_bytes);
  for (const BlockEntry& block : index_.blocks) offsets_.push_back(offsets_.back() + block.bytes);
}

void BinaryFile::read_index() {
  const std::unique_ptr<ByteSource> source = open_file(path_, {});
  if (!is_binary_file(path_)) fail("this is not a binary file, but the first is; convert them all, or none");
  std::uint32_t version = 0;
  std::uint32_t zero = 0;
  Unpacker(bytes_at(*source, binary_signature.size(), 8))(version, zero);
  require_form(version > 0 && zero == 0, "its header is wrong");
  if (version > binary_version) {
    fail(
        fmt::format("the file has format version {}, but this release reads up to {}; it is damaged, or from "
                    "a later release",
                    version, binary_version));
  }

  const std::int64_t trailer_offset = known_size(path_) - binary_trailer_bytes;
  require_form(trailer_offset >= binary_header_bytes, "it is cut short");
  const std::string trailer = bytes_at(*source, trailer_offset, binary_trailer_bytes);
  require_form(trailer.ends_with(binary_signature), "it is cut short, or its end is wrong");
  std::int64_t index_bytes = 0;
  std::uint64_t index_checksum = 0;
  std::uint64_t own_checksum = 0;
  Unpacker{trailer}(index_bytes, index_checksum, own_checksum);
  require_checksum(std::string_view(trailer).substr(0, 16), own_checksum);
  require_form(index_bytes >= 0 && index_bytes <= trailer_offset - binary_header_bytes,
               "its index is out of range");

  const std::string index = bytes_at(*source, trailer_offset - index_bytes, index_bytes);
  require_checksum(index, index_checksum);
  index_ = unpack<BinaryIndex>(index);
  index_.validate(trailer_offset - index_bytes - binary_header_bytes);
}

void BinaryFile::fail(std::string_view cause) const {
  throw InputError(fmt::format("{}: {}", display_name(path_), cause));
}

void BinaryFile::fail_in(std::size_t block, std::string_view cause) const {
  fail(fmt::format(
      "the file is damaged in bytes {} to {}, or changed while in use: {}; convert the data again",
      offset(block), offset(block + 1) - 1, cause));
}

void BlockReader::read(const BinaryFile& file, std::size_t block, const std::vector<bool>& wanted) {
  if (file_ != &file) source_ = open_file(file.path(), {});
  file_ = &file;
  read_directory(file.index(), block);
  const auto is_wanted = [&](std::size_t k) { return k == 0 || wanted[k]; };
  constexpr std::uint64_t widest_gap = 1 << 16;  // Reading through is quicker than seeking
  for (std::size_t first = 0, end = 0; first < directory_.size(); first = end) {
    end = first + 1;
    if (!is_wanted(first)) continue;
    for (std::size_t k = end; k < directory_.size() && starts_[k] - starts_[end] <= widest_gap; ++k) {
      if (is_wanted(k)) end = k + 1;
    }
    read_exactly(*source_, file.offset(block) + static_cast<std::int64_t>(starts_[first]),
                 {buffer_.data() + starts_[first], buffer_.data() + starts_[end]});
  }
  for (std::size_t k = 0; k < directory_.size(); ++k) {
    if (is_wanted(k))
      require_checksum({buffer_.data() + starts_[k], buffer_.data() + starts_[k + 1]},
                       directory_[k].checksum);
  }
  read_origins(file.index(), block);
}

void BlockReader::read_directory(const BinaryIndex& index, std::size_t block) {
  directory_.resize(index.segments());
  const std::span room(reinterpret_cast<char*>(directory_.data()), directory_.size() * sizeof(SegmentEntry));
  read_exactly(*source_, file_->offset(block), room);
  require_checksum({room.data(), room.size()}, index.blocks[block].checksum);
  const auto bytes = static_cast<std::uint64_t>(index.blocks[block].bytes);
  starts_.assign(1, room.size());
  for (const SegmentEntry& entry : directory_) {
    require_form(entry.bytes <= bytes && starts_.back() <= bytes, "a segment is out of range");
    starts_.push_back(starts_.back() + padded_size(entry.bytes));
  }
  require_form(starts_.back() == bytes, "the segments do not fill their block");
  buffer_.make_room(bytes);
}

void BlockReader::read_origins(const BinaryIndex& index, std::size_t block) {
  constexpr std::int64_t last_line = std::int64_t{1} << 60;
  const std::span<const std::int64_t> words = items_in<std::int64_t>(segment(0));
  require_form(
      words.size() % 2 == 1 && words.size() > 1 && words[0] >= 0 && words[0] < std::ssize(index.sources),
      "the rows' origins are wrong");
  origins_ = {};
  origins_.start_file(index.sources[words[0]]);
  for (std::size_t k = 1; k < words.size(); k += 2) {
    const Index end = k + 2 < words.size() ? words[k + 2] : index.blocks[block].rows;
    require_form(words[k] == origins_.rows() && end > words[k] && words[k + 1] > 0 &&
                     words[k + 1] < last_line && end <= index.blocks[block].rows,
                 "the rows' origins are wrong");
    origins_.add_rows(words[k + 1], end - words[k]);
  }
}

}  // namespace svrsqp::data
