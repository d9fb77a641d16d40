#pragma once

#include <memory>
#include <string_view>

#include "data/byte_source.hpp"

namespace svrsqp::data {

/// Adds looking ahead, so that content can be recognised in a pipe.
class BufferedSource final : public ByteSource {
 public:
  explicit BufferedSource(std::unique_ptr<ByteSource> source) : source_(std::move(source)) {}

  /// The next bytes: at least `count` of them, unless the source ends first.
  std::string_view peek(std::size_t count);
  void consume(std::size_t count) { position_ += count; }

  std::size_t read(std::span<char> buffer) override;
  bool has_checksum() const override { return source_->has_checksum(); }
  bool can_seek() const override { return source_->can_seek(); }
  void seek(std::int64_t offset) override {
    position_ = size_ = 0;
    source_->seek(offset);
  }

 private:
  std::unique_ptr<ByteSource> source_;
  std::unique_ptr<char[]> bytes_ = std::make_unique_for_overwrite<char[]>(block_bytes);
  std::size_t position_ = 0;
  std::size_t size_ = 0;
};

}  // namespace svrsqp::data
