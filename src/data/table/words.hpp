#pragma once

#include <bit>
#include <cstdint>
#include <cstring>
#include <memory>
#include <string_view>

#ifdef __SSE2__
#include <emmintrin.h>
#endif

// Text taken eight bytes at a time. The lengths of fields are hard to predict, and this way a loop over their
// characters becomes arithmetic with no branch.
namespace svrsqp::data::words {

using Word = std::uint64_t;

inline constexpr Word ones = 0x0101010101010101;
inline constexpr Word zeros = ones * '0';

/// Eight bytes, with the first character as the lowest. A shorter text must be followed by padding.
inline Word load(std::string_view text) {
  Word word = 0;
  std::memcpy(&word, std::to_address(text.begin()), sizeof word);
  return std::endian::native == std::endian::little ? word : __builtin_bswap64(word);
}

/// Bit k is set if byte k is `c`.
inline Word positions_of(char c, Word word) {
  const Word differences = word ^ (ones * static_cast<unsigned char>(c));
  const Word low_bits = ones * 0x7f;
  const Word equal = ~(((differences & low_bits) + low_bits) | differences | low_bits);
  return ((equal >> 7) * 0x0102040810204080) >> 56;
}

/// The same for sixteen bytes, which must all be readable.
inline Word positions_in_sixteen(char c, const char* bytes) {
#ifdef __SSE2__
  const __m128i text = _mm_loadu_si128(reinterpret_cast<const __m128i*>(bytes));
  return static_cast<Word>(_mm_movemask_epi8(_mm_cmpeq_epi8(text, _mm_set1_epi8(c))));
#else
  return positions_of(c, load({bytes, 8})) | (positions_of(c, load({bytes + 8, 8})) << 8);
#endif
}

inline bool are_digits(Word word) { return (((word + (ones * 0x46)) | (word - zeros)) & (ones * 0x80)) == 0; }

/// The value of eight digits.
inline std::uint32_t whole_number(Word word) {
  word -= zeros;
  word = ((word * 10) + (word >> 8)) & 0x00ff00ff00ff00ff;  // Pairs of digits, then fours, then all
  word = ((word * 100) + (word >> 16)) & 0x0000ffff0000ffff;
  return static_cast<std::uint32_t>((word * 10000) + (word >> 32));
}

/// Reads up to eight characters that are digits, with at most one decimal mark among them, and returns false
/// for anything else. The digits and the power of ten are exact as doubles, so their quotient is correctly
/// rounded.
inline bool parse_short_decimal(std::string_view text, char mark, double& value) {
  if (text.empty() || text.size() > sizeof(Word)) return false;
  const std::size_t unused_bits = 64 - (8 * text.size());
  Word word = ((load(text) ^ zeros) << unused_bits) ^ zeros;  // With leading zeros
  if (are_digits(word)) {
    value = whole_number(word);
    return true;
  }
  const Word marks = positions_of(mark, word);
  if (marks == 0 || text.size() == 1) return false;
  const int position = std::countr_zero(marks);
  const Word before = (Word{1} << (8 * position)) - 1;
  word = '0' | ((word & before) << 8) | (word & (~before << 8));
  static constexpr double powers[] = {1e7, 1e6, 1e5, 1e4, 1e3, 1e2, 1e1, 1};
  value = whole_number(word) / powers[position];
  return are_digits(word);
}

}  // namespace svrsqp::data::words
