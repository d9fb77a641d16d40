#pragma once

#include <bit>
#include <cstdint>
#include <string_view>

// The framing of a binary file, which docs/binary-format.md describes: header, blocks, index, trailer.
namespace svrsqp::data {

static_assert(std::endian::native == std::endian::little, "Blocks are used as they lie in the file");

inline constexpr std::string_view binary_signature = "\x89SVRSQP\n";
inline constexpr std::uint32_t binary_version = 1;

inline constexpr std::int64_t binary_header_bytes = 16;
inline constexpr std::int64_t binary_trailer_bytes = 32;

inline bool has_binary_signature(std::string_view bytes) { return bytes.starts_with(binary_signature); }

/// A block starts with one of these for each of its segments.
struct SegmentEntry {
  std::uint64_t bytes = 0;
  std::uint64_t checksum = 0;  ///< Of those and the padding
};

/// Segments are padded with zeros, so that numbers are aligned.
inline std::uint64_t padded_size(std::uint64_t bytes) { return (bytes + 7) / 8 * 8; }

/// Whole numbers up to `largest` are stored in 1, 2 or 4 bytes.
inline int width_for(std::int64_t largest) { return largest <= 0xff ? 1 : largest <= 0xffff ? 2 : 4; }

std::uint64_t checksum_of(std::string_view bytes);

/// Throws Malformed.
void require_checksum(std::string_view bytes, std::uint64_t checksum);

}  // namespace svrsqp::data
