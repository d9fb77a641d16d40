#include "data/binary/format.hpp"

#define XXH_INLINE_ALL
#include <xxhash.h>

#include "data/archive.hpp"

namespace svrsqp::data {

std::uint64_t checksum_of(std::string_view bytes) { return XXH3_64bits(bytes.data(), bytes.size()); }

void require_checksum([[maybe_unused]] std::string_view bytes, [[maybe_unused]] std::uint64_t checksum) {
#ifndef FUZZING_BUILD_MODE_UNSAFE_FOR_PRODUCTION  // A fuzzer would never get past this
  require_form(checksum_of(bytes) == checksum, "a checksum does not match");
#endif
}

}  // namespace svrsqp::data
