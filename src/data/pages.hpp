#pragma once

#include <sys/mman.h>
#include <unistd.h>

#include <memory>
#include <vector>

namespace svrsqp::data {

/// Gives the whole pages of spent[first, last) back to the system. Their content is lost.
template <typename T>
void release_pages(std::vector<T>& spent, std::size_t first, std::size_t last) {
  const auto page = static_cast<std::size_t>(::sysconf(_SC_PAGESIZE));
  void* start = spent.data() + first;
  std::size_t bytes = (last - first) * sizeof(T);
  if (std::align(page, page, start, bytes) != nullptr)
    ::madvise(start, bytes - (bytes % page), MADV_DONTNEED);
}

}  // namespace svrsqp::data
