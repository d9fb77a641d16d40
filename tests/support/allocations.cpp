#include "support/allocations.hpp"

#include <atomic>
#include <cstddef>

namespace {
std::atomic<std::int64_t> allocations{0};
}  // namespace

std::int64_t svrsqp::testing::allocation_count() { return allocations; }

#if defined(__has_feature)
#if __has_feature(address_sanitizer)
#define SVRSQP_CLANG_ASAN
#endif
#endif

// NOLINTBEGIN(bugprone-reserved-identifier, readability-identifier-naming): the allocators chose these names
extern "C" {
#if defined(__SANITIZE_ADDRESS__) || defined(SVRSQP_CLANG_ASAN)

void __sanitizer_malloc_hook(const volatile void* /*block*/, std::size_t /*size*/) { ++allocations; }

#elif defined(__GLIBC__)

void* __libc_malloc(std::size_t size);
void* __libc_calloc(std::size_t nmemb, std::size_t size);
void* __libc_realloc(void* ptr, std::size_t size);
void* __libc_memalign(std::size_t alignment, std::size_t size);

void* malloc(std::size_t size) noexcept {
  ++allocations;
  return __libc_malloc(size);
}

void* calloc(std::size_t nmemb, std::size_t size) noexcept {
  ++allocations;
  return __libc_calloc(nmemb, size);
}

void* realloc(void* ptr, std::size_t size) noexcept {
  ++allocations;
  return __libc_realloc(ptr, size);
}

void* aligned_alloc(std::size_t alignment, std::size_t size) noexcept {
  ++allocations;
  return __libc_memalign(alignment, size);
}

#endif
}
// NOLINTEND(bugprone-reserved-identifier, readability-identifier-naming)
