#include "expression/pairing.hpp"

#include <fmt/format.h>

#include <unordered_map>

#include "data/columns.hpp"

namespace svrsqp::expression {
namespace {

void check_pair(const Source& source, std::size_t at, const Category& a, const Category& b, Scope& scope) {
  if (a.declared_levels.empty() && b.declared_levels.empty()) return;
  std::unordered_map<std::string_view, std::size_t> positions;
  for (const std::string& level : a.feature.levels) positions.emplace(level, positions.size());
  const std::vector<std::string>& levels = b.feature.levels;
  std::size_t shared = 0;
  bool is_moved = false;
  for (std::size_t k = 0; k < levels.size(); ++k) {
    const auto found = positions.find(levels[k]);
    if (found == positions.end()) continue;
    ++shared;
    is_moved = is_moved || (found->second != k && levels[k] != data::missing_level);
  }
  if (!is_moved) return;
  const std::string cause = fmt::format(
      "the levels of {} and {} do not pair up by name; declare both with --levels, in the same order",
      excerpt(a.feature.name), excerpt(b.feature.name));
  if (shared == levels.size() && shared == positions.size()) source.fail(at, cause);
  scope.warn(source, cause);
}

}  // namespace

void check_pairing(const Source& source, std::span<const Mention> vectors, Scope& scope) {
  std::vector<const Category*> earlier;
  for (const Mention& vector : vectors) {
    if (vector.category == nullptr || std::ranges::count(earlier, vector.category) > 0) continue;
    for (const Category* other : earlier)
      check_pair(source, vector.span.begin, *other, *vector.category, scope);
    earlier.push_back(vector.category);
  }
}

}  // namespace svrsqp::expression
