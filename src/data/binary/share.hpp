#pragma once

#include <memory>
#include <vector>

#include "data/assembly.hpp"
#include "data/binary/file.hpp"
#include "data/progress.hpp"

namespace svrsqp::data {

/// The rows [first, end) of one block.
struct Slice {
  std::size_t file = 0;
  std::size_t block = 0;
  Index first = 0;
  Index end = 0;
};

/// One rank's rows in binary files of one kind. It lives as long as a data set may read them.
struct BinaryShare {
  std::vector<BinaryFile> files{};
  std::vector<Slice> slices{};
  std::weak_ptr<ReadProgress> progress{};  ///< Of the census

  std::int64_t bytes(const Slice& slice) const { return files[slice.file].index().blocks[slice.block].bytes; }

  void count_as_read(const Slice& slice) const {
    if (const auto counter = progress.lock()) counter->add(bytes(slice));
  }
};

/// Each reads the share once, to check it and to take its census. They are collective.
Outline outline_binary_libsvm(const std::shared_ptr<const BinaryShare>& share, const ReadOptions& options,
                              const distributed::Ranks& ranks, int threads);
Outline outline_binary_table(const std::shared_ptr<const BinaryShare>& share, const ReadOptions& options,
                             const distributed::Ranks& ranks, int threads);

}  // namespace svrsqp::data
