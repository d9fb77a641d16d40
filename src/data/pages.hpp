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

/// Reserves room, in huge pages where whole ones fit: faults on small pages cost as much as parsing does.
template <typename T>
void reserve_large(std::vector<T>& array, std::size_t size) {
  array.reserve(size);
#ifdef MADV_HUGEPAGE
  constexpr std::size_t huge_page = std::size_t{2} << 20;
  void* start = array.data();
  std::size_t bytes = size * sizeof(T);
  if (bytes >= huge_page && std::align(huge_page, huge_page, start, bytes) != nullptr) {
    ::madvise(start, bytes - (bytes % huge_page), MADV_HUGEPAGE);
  }
#endif
}

}  // namespace svrsqp::data
