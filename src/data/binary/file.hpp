#pragma once

#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "data/archive.hpp"
#include "data/binary/format.hpp"
#include "data/binary/index.hpp"
#include "data/byte_source.hpp"
#include "data/pages.hpp"
#include "data/row_origins.hpp"

namespace svrsqp::data {

/// Whether it is a regular file that starts like a binary one.
bool is_binary_file(const std::string& path);

/// A binary file's checked index. It does not hold the file open.
class BinaryFile {
 public:
  /// Throws InputError.
  explicit BinaryFile(std::string path);

  const std::string& path() const { return path_; }
  const BinaryIndex& index() const { return index_; }
  bool is_table() const { return index_.kind == BinaryIndex::Kind::table; }

  /// Of a block, or of the index that follows the last.
  std::int64_t offset(std::size_t block) const { return offsets_[block]; }

  /// Throws InputError about this file.
  [[noreturn]] void fail(std::string_view cause) const;

  /// Runs work on a block, and turns what goes wrong with its bytes into InputError.
  template <class Work>
  auto checking(std::size_t block, const Work& work) const try {
    return work();
  } catch (const Malformed& error) {
    fail_in(block, error.what());
  } catch (const SourceError& error) {
    fail(error.what());
  }

 private:
  void read_index();
  [[noreturn]] void fail_in(std::size_t block, std::string_view cause) const;

  std::string path_;
  BinaryIndex index_;
  std::vector<std::int64_t> offsets_;
};

/// Reads blocks into a buffer of its own, so each thread needs one. It throws Malformed and SourceError.
class BlockReader {
 public:
  /// Reads the rows' origins and the segments that are `wanted`, and checks their checksums.
  void read(const BinaryFile& file, std::size_t block, const std::vector<bool>& wanted);

  Index rows() const { return origins_.rows(); }
  const RowOrigins& origins() const { return origins_; }

  /// It is aligned for any number.
  std::string_view segment(std::size_t k) const { return {buffer_.data() + starts_[k], directory_[k].bytes}; }

 private:
  void read_directory(const BinaryIndex& index, std::size_t block);
  void read_origins(const BinaryIndex& index, std::size_t block);

  const BinaryFile* file_ = nullptr;
  std::unique_ptr<ByteSource> source_;
  std::vector<SegmentEntry> directory_;
  std::vector<std::uint64_t> starts_;  // Of each segment in the block, and its end
  Buffer<char> buffer_;
  RowOrigins origins_;
};

/// A segment of numbers.
template <class T>
std::span<const T> items_in(std::string_view segment) {
  require_form(segment.size() % sizeof(T) == 0, "a segment ends inside a number");
  return {reinterpret_cast<const T*>(segment.data()), segment.size() / sizeof(T)};
}

}  // namespace svrsqp::data
