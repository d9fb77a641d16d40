#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "data/binary/format.hpp"
#include "data/binary/index.hpp"
#include "data/row_origins.hpp"

namespace svrsqp::data {

/// Frames segments as a binary file, from start to end and one block at a time.
class BinaryWriter {
 public:
  using Sink = std::function<void(std::string_view bytes)>;

  explicit BinaryWriter(Sink sink);

  /// The rows are all from one source.
  void start_block(const RowOrigins& origins, std::size_t source);

  void add_numbers(std::span<const double> numbers);

  /// In `width` bytes each.
  void add_integers(std::span<const std::int32_t> integers, int width);

  void end_block();

  /// Fills in the index's blocks, and writes it.
  void finish(BinaryIndex& index);

  Index rows() const { return rows_; }
  std::int64_t bytes() const { return bytes_; }

 private:
  void write(std::string_view bytes);
  void add_segment(std::string_view bytes);

  Sink sink_;
  std::vector<BlockEntry> blocks_;
  std::vector<SegmentEntry> directory_;
  std::string body_;
  Index rows_ = 0;
  std::int64_t bytes_ = 0;
};

}  // namespace svrsqp::data
