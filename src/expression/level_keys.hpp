#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "expression/lexer.hpp"

// How a condition compares text: as dates, or in the order of a column's levels.
namespace svrsqp::expression {

/// One side of a comparison. A constant is like a column without a name that has one level.
struct TextSide {
  std::string_view column{};
  std::span<const std::string> levels{};
  std::span<const std::string> declared{};
  bool has_numbers = false;  ///< At least half of its levels are numbers

  bool is_constant() const { return column.empty(); }
};

/// For each level of each side, a key that compares as the level should. One without a key has no place in
/// the order.
struct LevelKeys {
  using Key = std::pair<std::int64_t, std::int64_t>;

  std::vector<std::optional<Key>> left{};
  std::vector<std::optional<Key>> right{};
  std::string warning{};  ///< What had to be guessed or left out, or else empty
};

/// Empty if equality is a matter of spelling. `left` is a column. Throws InputError, blaming byte `at`, for
/// dates that cannot be read and for a constant that has no place among the levels.
std::optional<LevelKeys> level_keys(const Source& source, std::size_t at, const TextSide& left, Symbol sign,
                                    const TextSide& right);

inline bool is_about_order(Symbol sign) { return sign != Symbol::equal && sign != Symbol::unequal; }

}  // namespace svrsqp::expression
