#include "expression/date_keys.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "data/columns.hpp"
#include "data/date_text.hpp"
#include "data/number.hpp"
#include "data/text.hpp"

namespace svrsqp::expression {
namespace {

Index count_dates(const data::Dates& dates, bool data::Date::* property, bool value) {
  return std::ranges::count_if(dates.by_level, [&](const std::optional<data::Date>& date) {
    return date && (*date).*property == value;
  });
}

std::string column_fault(const TextSide& side, const data::Dates& dates) {
  return fmt::format("{} cannot be compared as dates: {}; write its dates as year-month-day",
                     excerpt(side.column), dates.fault);
}

/// A warning if two-digit years allow another reading, or else empty.
std::string doubt(const TextSide& left, const data::Dates& first, const TextSide& right,
                  const data::Dates& second) {
  if (first.may_be_year_first || second.may_be_year_first) {
    const TextSide& side = first.may_be_year_first ? left : right;
    return fmt::format(
        "{} is read with the year last, though it may come first; write years with four digits",
        excerpt(side.levels.front()));
  }
  std::vector<std::optional<data::Date>> all = first.by_level;
  all.insert(all.end(), second.by_level.begin(), second.by_level.end());
  if (!data::are_centuries_unclear(all)) return {};
  return fmt::format(
      "the dates compared with {} span over 50 years, and years of two digits are taken to be "
      "1969 to 2068; write years with four digits",
      excerpt(left.column));
}

/// The form of a level as far as its last digit. Empty for the 12-hour clock.
std::string sortable_form(const std::string& level) {
  const std::string form = data::digits_as_zeros(data::lower_case(level));
  return form.ends_with("am") || form.ends_with("pm") ? "" : form.substr(0, form.rfind('0') + 1);
}

}  // namespace

DateSides::DateSides(const TextSide& left, Symbol sign, const TextSide& right)
    : left_(data::read_dates(left.levels)) {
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
  warning_ = doubt(left, left_, right, right_);
}

LevelKeys DateSides::keys() const {
  const auto keys_of = [&](const data::Dates& dates) {
    std::vector<std::optional<LevelKeys::Key>> keys;
    for (const std::optional<data::Date>& date : dates.by_level) {
      keys.emplace_back();
      if (!date) continue;
      const data::Instant instant = is_utc_ ? date->utc : date->local;
      keys.back().emplace(instant.seconds, instant.nanoseconds);
    }
    return keys;
  };
  return {keys_of(left_), keys_of(right_), warning_};
}

bool holds_dates(const TextSide& side) {
  if (data::look_like_dates(side.levels)) return true;
  const data::Dates dates = data::read_dates(side.levels);
  return dates.fault.empty() && count_dates(dates, &data::Date::has_day, false) > 0;
}

bool resembles_dates(const TextSide& side) {
  return 2 * std::ranges::count_if(side.levels, data::resembles_date_or_time) >
         std::ssize(side.levels) - std::ranges::count(side.levels, data::missing_level);
}

bool sort_as_text(const TextSide& left, const TextSide& right) {
  std::set<std::string> forms;
  for (const TextSide* side : {&left, &right}) {
    for (const std::string& level : side->levels) {
      if (level != data::missing_level && !side->is_constant()) forms.insert(sortable_form(level));
    }
  }
  if (forms.size() != 1) return false;
  const std::string& form = *forms.begin();
  const std::string start = right.is_constant() ? sortable_form(right.levels.front()) : form;
  return (form.starts_with("0000") || form.starts_with("00:00")) && !start.empty() && form.starts_with(start);
}

}  // namespace svrsqp::expression
