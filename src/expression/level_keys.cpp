#include "expression/level_keys.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>
#include <unordered_map>

#include "data/bands.hpp"
#include "data/columns.hpp"
#include "data/level_order.hpp"
#include "data/text.hpp"
#include "expression/date_keys.hpp"
#include "expression/names.hpp"
#include "expression/ordering.hpp"

namespace svrsqp::expression {
namespace {

using Keys = std::vector<std::optional<LevelKeys::Key>>;
using Texts = std::vector<std::string>;

LevelKeys keys_by_rank(std::span<const std::string> order, const TextSide& left, const TextSide& right) {
  std::unordered_map<std::string_view, std::int64_t> ranks;
  for (const std::string& level : order) ranks.emplace(level, std::ssize(ranks));
  const auto keys_of = [&](const TextSide& side) {
    Keys keys(side.levels.size());
    for (std::size_t k = 0; k < keys.size(); ++k) {
      if (const auto found = ranks.find(side.levels[k]); found != ranks.end())
        keys[k].emplace(found->second, 0);
    }
    return keys;
  };
  return {keys_of(left), keys_of(right)};
}

bool have_common_level(const TextSide& left, const TextSide& right) {
  const std::set<std::string_view> levels(right.levels.begin(), right.levels.end());
  return std::ranges::any_of(left.levels, [&](const std::string& level) {
    return level != data::missing_level && levels.contains(level);
  });
}

/// The order that either side declares, which must hold all the levels of the other.
std::span<const std::string> common_order(const Source& source, std::size_t at, const TextSide& left,
                                          const TextSide& right) {
  const bool is_left = !left.declared.empty();
  const TextSide& declaring = is_left ? left : right;
  const TextSide& other = is_left ? right : left;
  if (!other.declared.empty() && !std::ranges::equal(left.declared, right.declared)) {
    source.fail(at, fmt::format("{} and {} have different --levels, so they have no common order",
                                excerpt(left.column), excerpt(right.column)));
  }
  if (const data::LevelOrder order = data::order_levels(other.levels, declaring.declared);
      !order.is_known()) {
    source.fail(at, explain_unknown_level(declaring.column, other.levels[order.levels[order.known]],
                                          {declaring.declared.begin(), declaring.declared.end()}));
  }
  return declaring.declared;
}

/// The levels of both sides but "NA", each once and in the order of their bytes.
Texts distinct_levels(const TextSide& left, const TextSide& right, bool with_constant) {
  std::set<std::string> distinct(left.levels.begin(), left.levels.end());
  if (with_constant || !right.is_constant()) distinct.insert(right.levels.begin(), right.levels.end());
  distinct.erase(std::string(data::missing_level));
  return {distinct.begin(), distinct.end()};
}

std::string left_out_warning(const TextSide& side, std::span<const std::string> words) {
  if (words.empty()) return {};
  return fmt::format(
      "{} is compared by its numbers, so rows with {} meet no '<' or '>'; declare the order with --levels",
      excerpt(side.column), data::listing(words));
}

/// The key of a constant that is no level, among `bands` in order. It has none unless it is a number or a
/// band in their unit, and each of them is wholly below it, the same as it, or wholly above it.
std::optional<LevelKeys::Key> key_among_bands(const std::string& text, std::span<const std::string> bands,
                                              char decimal) {
  const std::optional<data::Band> constant = data::read_band(text, decimal);
  if (!constant) return std::nullopt;
  LevelKeys::Key key{-1, 0};
  bool has_unit = constant->words.empty();
  for (Index k = 0; k < std::ssize(bands); ++k) {
    const data::Band band = data::read_band(bands[k], decimal).value_or(data::Band{});
    has_unit = has_unit || band.words == constant->words;
    if (band.lower == constant->lower && band.upper == constant->upper) {
      key = {k, 0};
    } else if (band.upper <= constant->lower) {
      key = {k, 1};
    } else if (band.lower < constant->upper) {
      return std::nullopt;
    }
  }
  return has_unit ? std::optional(key) : std::nullopt;
}

LevelKeys keys_of_bands(const Source& source, std::size_t at, const TextSide& left, const TextSide& right,
                        std::span<const std::string> levels, const data::LevelOrder& order) {
  Texts sorted;
  for (const Index level : order.levels) sorted.push_back(levels[level]);
  const std::span<const std::string> bands = std::span(sorted).first(order.bands);
  LevelKeys keys = keys_by_rank(bands, left, right);
  keys.warning = order.known == 0 ? guessed_order_warning(left.column, bands)
                                  : left_out_warning(left, std::span(sorted).subspan(order.bands));
  if (!right.is_constant() || keys.right.front()) return keys;
  keys.right.front() = key_among_bands(right.levels.front(), bands, order.decimal);
  if (keys.right.front()) return keys;
  source.fail(at, fmt::format("the levels of {} are in the order of their numbers, in which {} has no place; "
                              "compare with a level such as {}",
                              excerpt(left.column), excerpt(right.levels.front()), excerpt(bands.front())));
}

/// For numbers among words that are no bands.
LevelKeys keys_of_numbers(const TextSide& left, const TextSide& right) {
  std::vector<double> numbers;
  Texts words;
  for (const std::string& level : distinct_levels(left, right, true)) {
    const double number = data::number_or_truth(level);
    std::isnan(number) ? words.push_back(level) : numbers.push_back(number);
  }
  std::ranges::sort(numbers);
  const auto keys_of = [&](const TextSide& side) {
    Keys keys(side.levels.size());
    for (std::size_t k = 0; k < keys.size(); ++k) {
      if (const double number = data::number_or_truth(side.levels[k]); !std::isnan(number))
        keys[k].emplace(std::ranges::lower_bound(numbers, number) - numbers.begin(), 0);
    }
    return keys;
  };
  return {keys_of(left), keys_of(right), left_out_warning(left, words)};
}

LevelKeys keys_of_text(const TextSide& left, const TextSide& right) {
  LevelKeys keys = keys_by_rank(distinct_levels(left, right, true), left, right);
  keys.warning = guessed_order_warning(left.column, distinct_levels(left, right, false));
  return keys;
}

/// For levels that are neither declared nor dates that can be read.
LevelKeys keys_in_order_shown(const Source& source, std::size_t at, const TextSide& left,
                              const TextSide& right) {
  const Texts levels = distinct_levels(left, right, false);
  const data::LevelOrder order = data::order_levels(levels);
  const bool are_bands = 2 * order.bands > std::ssize(levels);
  if (are_bands && order.known > 0) return keys_of_bands(source, at, left, right, levels, order);
  if (left.has_numbers && right.has_numbers) return keys_of_numbers(left, right);
  if (resembles_dates(left) && !sort_as_text(left, right)) {
    source.fail(at, fmt::format("{} seems to hold dates or times, but {}; write them as year-month-day "
                                "hour:minute, or declare their order with --levels",
                                excerpt(left.column), data::read_dates(levels).fault));
  }
  return are_bands ? keys_of_bands(source, at, left, right, levels, order) : keys_of_text(left, right);
}

std::optional<LevelKeys> keys_for_equality(const Source& source, std::size_t at, const TextSide& left,
                                           Symbol sign, const TextSide& right) {
  if (!holds_dates(right)) return std::nullopt;
  // Text that is spelled the same is equal, whichever date it means.
  const bool shares_level = have_common_level(left, right);
  const DateSides dates(left, sign, right);
  if (!dates.fault().empty()) {
    if (!shares_level && holds_dates(left)) source.fail(at, dates.fault());
    return std::nullopt;
  }
  LevelKeys keys = dates.keys();
  if (shares_level) keys.warning.clear();
  return keys;
}

}  // namespace

std::optional<LevelKeys> level_keys(const Source& source, std::size_t at, const TextSide& left, Symbol sign,
                                    const TextSide& right) {
  if (!is_about_order(sign)) return keys_for_equality(source, at, left, sign, right);
  const bool is_declared = !left.declared.empty() || !right.declared.empty();
  const bool has_dates = holds_dates(left) || data::look_like_dates(right.levels);
  if (is_declared && (!has_dates || have_common_level(left, right)))
    return keys_by_rank(common_order(source, at, left, right), left, right);
  if (!has_dates) return keys_in_order_shown(source, at, left, right);
  const DateSides dates(left, sign, right);
  if (dates.fault().empty()) return dates.keys();
  if (is_declared || data::look_like_dates(left.levels) || !sort_as_text(left, right))
    source.fail(at, dates.fault());
  return keys_of_text(left, right);
}

}  // namespace svrsqp::expression
