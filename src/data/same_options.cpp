#include "data/same_options.hpp"

#include <fmt/format.h>

#include <stdexcept>

#include "data/archive.hpp"

namespace svrsqp::data {
namespace {

template <class T>
std::string pack_optional(const std::optional<T>& value) {
  return value ? pack(*value) : std::string();
}

/// The name and the bytes of each. `memory` and `threads` may differ between ranks.
std::vector<std::pair<const char*, std::string>> packed_options(const ReadOptions& options) {
  // These bindings stop compiling when a member is added.
  const auto& [kind, separator, decimal, encoding, skip_lines, header, columns] = options.format;
  const auto& [target, ignore, categorical, drop_first, weights, offset, exposure, missing, levels,
               keep_positions] = options.roles;
  std::string orders;
  for (const auto& [column, order] : levels) orders += pack(column, order);
  return {{"features", pack_optional(options.features)},
          {"format.kind", pack_optional(kind)},
          {"format.separator", pack_optional(separator)},
          {"format.decimal", pack_optional(decimal)},
          {"format.encoding", encoding},
          {"format.skip_lines", pack_optional(skip_lines)},
          {"format.header", pack_optional(header)},
          {"format.columns", pack(columns)},
          {"roles.target", target},
          {"roles.ignore", pack(ignore)},
          {"roles.categorical", pack(categorical)},
          {"roles.drop_first", pack(drop_first)},
          {"roles.weights", weights},
          {"roles.offset", offset},
          {"roles.exposure", exposure},
          {"roles.missing", pack_optional(missing)},
          {"roles.levels", orders},
          {"roles.keep_positions", pack(keep_positions)}};
}

}  // namespace

void require_same_options(const ReadOptions& options, const distributed::Ranks& ranks) {
  if (ranks.is_alone()) return;
  for (const auto& [name, bytes] : packed_options(options)) {
    const std::vector<std::string> all = ranks.gather(bytes);
    for (std::size_t rank = 1; rank < all.size(); ++rank) {
      if (all[rank] == all[0]) continue;
      throw std::invalid_argument(fmt::format(
          "the ranks were given different read options: {} differs between ranks 0 and {}", name, rank));
    }
  }
}

}  // namespace svrsqp::data
