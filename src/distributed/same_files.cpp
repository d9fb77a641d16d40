#include "distributed/same_files.hpp"

#include <fmt/format.h>

#define XXH_INLINE_ALL
#include <xxhash.h>

#include <algorithm>
#include <cstdint>
#include <filesystem>
#include <fstream>
#include <svrsqp/error.hpp>
#include <vector>

namespace svrsqp::distributed {
namespace {

constexpr std::uintmax_t digest_block_bytes = std::uintmax_t{1} << 18;

// A hash of the size and the bytes. Each block's hash is the seed of the next.
std::uint64_t digest_of(const std::string& path, bool only_end) {
  std::error_code fault;
  if (std::filesystem::is_other(path, fault)) {
    throw InputError(
        fmt::format("{}: several ranks cannot share a pipe or a device; save it to a file", path));
  }
  const std::uintmax_t size = std::filesystem::file_size(path, fault);
  if (fault) throw InputError(fmt::format("{}: cannot open: {}", path, fault.message()));

  std::ifstream file(path, std::ios::binary);
  if (only_end) file.seekg(static_cast<std::streamoff>(size - std::min(size, digest_block_bytes)));
  std::vector<char> block(digest_block_bytes);
  std::uint64_t digest = size;
  while (file.read(block.data(), std::ssize(block)).gcount() > 0)
    digest = XXH3_64bits_withSeed(block.data(), file.gcount(), digest);
  if (!file.eof()) throw InputError(fmt::format("{}: cannot read it", path));
  return digest;
}

}  // namespace

void require_same_files(const Ranks& ranks, std::span<const std::string> paths,
                        const std::function<bool(const std::string& path)>& ends_in_checksum) {
  if (ranks.is_alone()) return;
  const std::vector<std::size_t> counts = ranks.join(std::vector{paths.size()});
  if (std::ranges::count(counts, paths.size()) < ranks.size())
    throw InputError("the ranks have different numbers of files");

  std::vector<std::uint64_t> own;
  ranks.together([&] {
    for (const std::string& path : paths) own.push_back(digest_of(path, ends_in_checksum(path)));
  });
  const std::vector<std::uint64_t> all = ranks.join(std::move(own));
  for (std::size_t k = paths.size(); k < all.size(); ++k) {
    const std::size_t file = k % paths.size();
    if (all[k] == all[file]) continue;
    throw InputError(fmt::format("{}: the file of rank {} differs from that of rank 0; all need the same",
                                 paths[file], k / paths.size()));
  }
}

}  // namespace svrsqp::distributed
