#include "data/binary/writer.hpp"

#include <utility>

#include "data/archive.hpp"

namespace svrsqp::data {
namespace {

template <class T>
std::string_view raw_bytes(std::span<const T> items) {
  return {reinterpret_cast<const char*>(items.data()), items.size_bytes()};
}

}  // namespace

BinaryWriter::BinaryWriter(Sink sink) : sink_(std::move(sink)) {}

void BinaryWriter::write(std::string_view bytes) {
  sink_(bytes);
  bytes_ += std::ssize(bytes);
}

void BinaryWriter::start_block(const RowOrigins& origins, std::size_t source) {
  if (blocks_.empty()) write(std::string(binary_signature) + pack(binary_version, std::uint32_t{0}));
  blocks_.push_back({.rows = origins.rows()});
  rows_ += origins.rows();
  std::string places = pack(std::uint64_t{source});
  for (const RowOrigins::Run& run : origins.runs()) places += pack(run.first_row, run.first_line);
  add_segment(places);
}

void BinaryWriter::add_segment(std::string_view bytes) {
  const std::size_t start = body_.size();
  body_ += bytes;
  body_.resize(padded_size(body_.size()));
  directory_.push_back({bytes.size(), checksum_of(std::string_view(body_).substr(start))});
}

void BinaryWriter::add_numbers(std::span<const double> numbers) { add_segment(raw_bytes(numbers)); }

void BinaryWriter::add_integers(std::span<const std::int32_t> integers, int width) {
  if (width == 4) return add_segment(raw_bytes(integers));
  const auto add_as = [&]<class Narrow>(Narrow /*type*/) {
    const std::vector<Narrow> narrow(integers.begin(), integers.end());
    add_segment(raw_bytes(std::span(narrow)));
  };
  width == 1 ? add_as(std::uint8_t{}) : add_as(std::uint16_t{});
}

void BinaryWriter::end_block() {
  const std::string_view directory = raw_bytes<SegmentEntry>(directory_);
  blocks_.back().bytes = std::ssize(directory) + std::ssize(body_);
  blocks_.back().checksum = checksum_of(directory);
  write(directory);
  write(body_);
  directory_.clear();
  body_.clear();
}

void BinaryWriter::finish(BinaryIndex& index) {
  index.blocks = std::move(blocks_);
  const std::string bytes = pack(index);
  const std::string locator = pack(std::uint64_t{bytes.size()}, checksum_of(bytes));
  write(bytes);
  write(locator + pack(checksum_of(locator)) + std::string(binary_signature));
}

}  // namespace svrsqp::data
