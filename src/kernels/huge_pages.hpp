#pragma once

#include <sys/mman.h>

#include <memory>

namespace svrsqp::kernels {

/// `madvise`, for the pages of this size that lie wholly in the range.
inline void advise_whole_pages(void* start, std::size_t bytes, std::size_t page, int advice) {
  if (std::align(page, page, start, bytes) != nullptr) ::madvise(start, bytes - (bytes % page), advice);
}

/// Asks for huge pages where whole ones fit: faults on small pages cost as much as a pass over them.
inline void prefer_huge_pages([[maybe_unused]] void* start, [[maybe_unused]] std::size_t bytes) {
#ifdef MADV_HUGEPAGE
  constexpr std::size_t huge_page = std::size_t{2} << 20;
  if (bytes >= huge_page) advise_whole_pages(start, bytes, huge_page, MADV_HUGEPAGE);
#endif
}

/// The same for a matrix that is not yet filled.
template <class Array>
void prefer_huge_pages(Array& array) {
  prefer_huge_pages(array.data(), array.size() * sizeof(*array.data()));
}

}  // namespace svrsqp::kernels
