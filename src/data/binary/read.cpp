#include "data/binary/read.hpp"

#include <algorithm>

#include "data/binary/share.hpp"

namespace svrsqp::data {
namespace {

std::vector<Slice> own_slices(std::span<const BinaryFile> files, const distributed::Ranks& ranks) {
  Index rows = 0;
  for (const BinaryFile& file : files) {
    for (const BlockEntry& block : file.index().blocks) rows += block.rows;
  }
  Index first = rows * ranks.rank() / ranks.size();  // Both count from the block in hand
  Index end = rows * (ranks.rank() + 1) / ranks.size();
  std::vector<Slice> slices;
  for (std::size_t file = 0; file < files.size(); ++file) {
    const std::vector<BlockEntry>& blocks = files[file].index().blocks;
    for (std::size_t block = 0; block < blocks.size(); ++block) {
      const Slice slice{file, block, std::max<Index>(first, 0), std::min(end, blocks[block].rows)};
      if (slice.first < slice.end) slices.push_back(slice);
      first -= blocks[block].rows;
      end -= blocks[block].rows;
    }
  }
  return slices;
}

}  // namespace

Dataset read_binary(const std::vector<std::string>& paths, const ReadOptions& options,
                    const distributed::Ranks& ranks, int threads) {
  const auto share = std::make_shared<BinaryShare>();
  ranks.together([&] {
    for (const std::string& path : paths) {
      const BinaryFile& file = share->files.emplace_back(path);
      if (file.is_table() == share->files.front().is_table()) continue;
      file.fail(file.is_table() ? "this holds a table, but the first file holds LIBSVM rows"
                                : "this holds LIBSVM rows, but the first file holds a table");
    }
  });
  share->slices = own_slices(share->files, ranks);

  std::int64_t bytes = 0;
  for (const Slice& slice : share->slices) bytes += share->bytes(slice);
  auto progress = std::make_shared<ReadProgress>(options, bytes);
  share->progress = progress;
  Outline outline = share->files.front().is_table() ? outline_binary_table(share, options, ranks, threads)
                                                    : outline_binary_libsvm(share, options, ranks, threads);
  progress.reset();
  outline.storage.summary.format.insert(0, "converted ");
  if (const FileFormat& format = options.format;
      format.separator || format.decimal || !format.encoding.empty() || format.skip_lines || format.header) {
    outline.storage.summary.warnings.emplace_back(
        "flags that describe text have no effect on a converted file; they are for `svrsqp convert`");
  }
  return assemble(std::move(outline), ranks, options.memory);
}

}  // namespace svrsqp::data
