#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <stdexcept>

namespace svrsqp::data {

/// Large enough to make system calls rare, and small enough to stay in the cache from layer to layer.
inline constexpr std::size_t block_bytes = std::size_t{64} << 10;

/// Why a source cannot go on. LineReader adds the file and the line.
class SourceError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Bytes that are read once, in order.
class ByteSource {
 public:
  ByteSource() = default;
  ByteSource(const ByteSource&) = delete;
  ByteSource& operator=(const ByteSource&) = delete;
  virtual ~ByteSource() = default;

  /// Fills the front of `buffer`, which has room for 4 bytes or more. Returns the count, 0 only at the end.
  virtual std::size_t read(std::span<char> buffer) = 0;

  /// Whether reading on could still show that the bytes delivered so far were wrong.
  virtual bool has_checksum() const { return false; }

  /// Whether `seek` works, as it does in a regular file.
  virtual bool can_seek() const { return false; }
  virtual void seek(std::int64_t /*offset*/) {}
};

}  // namespace svrsqp::data
