#include "data/table/declared_levels.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <unordered_set>

#include "data/columns.hpp"
#include "data/level_order.hpp"
#include "data/table/levels.hpp"
#include "data/text.hpp"

namespace svrsqp::data {
namespace {

std::string unlisted_fault(const std::string& column, const KeptLevels& kept, const LevelOrder& order) {
  std::vector<std::string> unlisted;
  for (const Index level : std::span(order.levels).subspan(order.known))
    unlisted.push_back(kept.names[level]);
  const bool has_comma = std::ranges::any_of(
      unlisted, [](const std::string& level) { return level.find(',') != std::string::npos; });
  return fmt::format("column {}: --levels must list every level, but lacks {}{}", excerpt(column),
                     listing(unlisted), has_comma ? "; put a level with a comma in double quotes" : "");
}

/// True, TRUE and 1 name the same level, unless the column has several of them.
std::string spelling_among(std::span<const std::string> names, const std::string& level) {
  const double value = number_or_truth(level);
  if ((value != 0 && value != 1) || std::ranges::count(names, value, number_or_truth) != 1) return level;
  const std::string& name = *std::ranges::find(names, value, number_or_truth);
  return truth_value(name) == value || truth_value(level) == value ? name : level;
}

/// `order` may lack the missing level, which then stays last.
void rearrange(KeptLevels& kept, std::vector<Index> order) {
  if (order.size() < kept.names.size()) order.push_back(kept.missing);
  std::vector<std::string> names;
  std::vector<std::int32_t> new_codes(order.size());
  for (const Index level : order) {
    new_codes[level] = static_cast<std::int32_t>(names.size());
    names.push_back(std::move(kept.names[level]));
  }
  kept.names = std::move(names);
  for (std::int32_t& code : kept.codes) {
    if (code != missing_code) code = new_codes[code];
  }
  if (kept.missing != missing_code) kept.missing = new_codes[kept.missing];
}

}  // namespace

std::vector<std::string> declare_levels(const Table& table, const std::string& column,
                                        const ColumnRoles& roles, KeptLevels& kept) {
  const bool keeps_positions = std::ranges::count(roles.keep_positions, column) > 0;
  std::vector<std::string> declared;
  std::unordered_set<std::string> seen;
  for (const std::string& given : roles.levels.at(column)) {
    std::string level = spelling_among(kept.names, level_spelling(given));
    if (seen.insert(level).second) {
      declared.push_back(std::move(level));
    } else if (!keeps_positions) {  // The categories of a data frame may well include both "4" and "4.0"
      table.fail(fmt::format("column {}: --levels lists {} twice", excerpt(column), excerpt(level)));
    }
  }
  const LevelOrder order = order_levels(kept.names, declared);
  if (declared.empty() && !order.levels.empty())
    table.fail(fmt::format("column {}: --levels lists no level", excerpt(column)));
  if (!order.is_known()) table.fail(unlisted_fault(column, kept, order));
  if (!keeps_positions) rearrange(kept, order.levels);
  return declared;
}

}  // namespace svrsqp::data
