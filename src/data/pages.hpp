#pragma once

#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <memory>
#include <vector>

#include "kernels/huge_pages.hpp"

namespace svrsqp::data {

using kernels::advise_whole_pages;
using kernels::prefer_huge_pages;

inline std::size_t page_size() { return static_cast<std::size_t>(::sysconf(_SC_PAGESIZE)); }

/// Gives the whole pages of spent[first, last) back to the system. Their content is lost.
template <typename T>
void release_pages(std::vector<T>& spent, std::size_t first, std::size_t last) {
  advise_whole_pages(spent.data() + first, (last - first) * sizeof(T), page_size(), MADV_DONTNEED);
}

template <typename T>
void reserve_large(std::vector<T>& array, std::size_t size) {
  array.reserve(size);
  prefer_huge_pages(array.data(), size * sizeof(T));
}

/// Maps the reserved pages for the next items in one call, which costs far less than a fault on each.
template <typename T>
void map_ahead([[maybe_unused]] std::vector<T>& array, [[maybe_unused]] std::size_t items) {
#ifdef MADV_POPULATE_WRITE
  const std::size_t bytes = std::min(items, array.capacity() - array.size()) * sizeof(T);
  advise_whole_pages(array.data() + array.size(), bytes, page_size(), MADV_POPULATE_WRITE);
#endif
}

/// An array that is not cleared first, so that each page is touched once, by the thread that fills it.
template <typename T>
class Buffer {
 public:
  /// The content is lost if there was not room already.
  void make_room(std::size_t size) {
    if (size <= room_) return;
    if (room_ > 0) size += size / 8;  // One that is reused should seldom grow again
    items_.reset();
    room_ = 0;
    items_ = std::make_unique_for_overwrite<T[]>(size);
    room_ = size;
    prefer_huge_pages(items_.get(), size * sizeof(T));
  }

  T* data() const { return items_.get(); }

 private:
  std::unique_ptr<T[]> items_;
  std::size_t room_ = 0;
};

}  // namespace svrsqp::data
