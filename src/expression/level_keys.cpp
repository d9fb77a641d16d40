#include "expression/level_keys.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>
#include <unordered_map>

#include "data/columns.hpp"
#include "data/dates.hpp"
#include "data/level_order.hpp"
#include "data/number.hpp"
#include "expression/names.hpp"

namespace svrsqp::expression {
namespace {

using Keys = std::vector<std::optional<LevelKeys::Key>>;

Index count_dates(const data::Dates& dates, bool data::Date::* property, bool value) {
  return std::ranges::count_if(dates.by_level, [&](const std::optional<data::Date>& date) {
    return date && (*date).*property == value;
  });
}

/// Both sides of a comparison as dates.
class DateSides {
 public:
  DateSides(const TextSide& left, Symbol sign, const TextSide& right) : left_(data::read_dates(left.levels)) {
    // A year or a month stands for its first day. Only `>=` and `<` then mean what they seem to.
    const bool takes_period = sign == Symbol::at_least || sign == Symbol::less;
    if (right.is_constant()) {
      std::string text = right.levels.front();
      if (takes_period && text.size() == 4 && std::ranges::all_of(text, data::is_digit)) text += "-01";
      right_ = data::read_dates({&text, 1}, left_.order);
    } else {
      right_ = data::read_dates(right.levels);
    }
    const auto zones = [](const data::Dates& dates, bool value) {
      return count_dates(dates, &data::Date::has_zone, value);
    };
    // A constant without a zone is a time on each row's own clock.
    is_utc_ = zones(right_, true) > 0 || (!right.is_constant() && zones(left_, true) > 0);

    if (!left_.fault.empty()) {
      fault_ = column_fault(left, left_);
    } else if (!right_.fault.empty()) {
      fault_ = right.is_constant() ? fmt::format("{} holds dates, but {}; write it as year-month-day",
                                                 excerpt(left.column), right_.fault)
                                   : column_fault(right, right_);
    } else if (is_utc_ && zones(left_, false) + zones(right_, false) > 0) {
      fault_ = "times with a time zone cannot be compared with times without one";
    } else if (!takes_period && count_dates(right_, &data::Date::has_day, false) > 0 &&
               count_dates(left_, &data::Date::has_day, true) > 0) {
      fault_ = fmt::format("{} holds days, but {} is a month; give a day, or compare with '>=' or '<'",
                           excerpt(left.column), excerpt(right.levels.front()));
    }
  }

  const std::string& fault() const { return fault_; }
  LevelKeys keys() const { return {keys_of(left_), keys_of(right_)}; }

 private:
  static std::string column_fault(const TextSide& side, const data::Dates& dates) {
    return fmt::format("{} cannot be compared as dates: {}; write its dates as year-month-day",
                       excerpt(side.column), dates.fault);
  }

  Keys keys_of(const data::Dates& dates) const {
    Keys keys;
    for (const std::optional<data::Date>& date : dates.by_level) {
      keys.emplace_back();
      if (!date) continue;
      const data::Instant instant = is_utc_ ? date->utc : date->local;
      keys.back().emplace(instant.seconds, instant.nanoseconds);
    }
    return keys;
  }

  data::Dates left_;
  data::Dates right_;
  bool is_utc_ = false;
  std::string fault_;
};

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

/// The columns' levels in the order of their numbers. Empty if most are no bands, or their text is in that
/// order already.
std::vector<std::string> bands_in_order(const TextSide& left, const TextSide& right) {
  std::set<std::string> distinct(left.levels.begin(), left.levels.end());
  if (!right.is_constant()) distinct.insert(right.levels.begin(), right.levels.end());
  const std::vector<std::string> levels(distinct.begin(), distinct.end());
  const data::LevelOrder order = data::order_levels(levels);
  const std::span<const Index> known = std::span(order.levels).first(order.known);
  std::vector<std::string> bands;
  if (2 * known.size() <= order.levels.size() || std::ranges::is_sorted(known)) return bands;
  for (const Index level : known) bands.push_back(levels[level]);
  return bands;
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

}  // namespace

std::optional<LevelKeys> level_keys(const Source& source, std::size_t at, const TextSide& left, Symbol sign,
                                    const TextSide& right) {
  const bool orders = is_about_order(sign);
  const bool is_declared = !left.declared.empty() || !right.declared.empty();
  const bool shares_level = have_common_level(left, right);
  const bool has_dates =
      data::look_like_dates(right.levels) || (orders && data::look_like_dates(left.levels));
  if (orders && is_declared && (!has_dates || shares_level))
    return keys_by_rank(common_order(source, at, left, right), left, right);
  if (has_dates) {
    const DateSides dates(left, sign, right);
    if (dates.fault().empty()) return dates.keys();
    // Text that is spelled the same is equal, whichever date it means.
    if (orders || (!shares_level && data::look_like_dates(left.levels))) source.fail(at, dates.fault());
  }
  if (!orders) return std::nullopt;
  const std::vector<std::string> bands = bands_in_order(left, right);
  if (bands.empty()) return std::nullopt;
  if (right.is_constant() && std::ranges::count(bands, right.levels.front()) == 0) {
    source.fail(at,
                fmt::format("the levels of {} are in the order of their numbers, in which {} has no place; "
                            "compare with a level such as {}",
                            excerpt(left.column), excerpt(right.levels.front()), excerpt(bands.front())));
  }
  return keys_by_rank(bands, left, right);
}

}  // namespace svrsqp::expression
