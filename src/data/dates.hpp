#pragma once

#include <compare>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

// The levels of a text column as dates.
namespace svrsqp::data {

struct Instant {
  std::int64_t seconds = 0;
  std::int64_t nanoseconds = 0;

  auto operator<=>(const Instant&) const = default;
};

struct Date {
  Instant local{};  ///< As its own clock shows it
  Instant utc{};    ///< The same, if it has no zone
  bool has_zone = false;
  bool has_day = true;  ///< A month stands for its first day
  bool has_short_year = false;
};

enum class DayOrder { unknown, day_first, month_first };

struct Dates {
  std::vector<std::optional<Date>> by_level{};  ///< "NA" has none
  DayOrder order = DayOrder::unknown;           ///< Of forms such as 1/7/2012
  std::string fault{};                          ///< Why the levels cannot be read as dates, or else empty
  bool may_be_year_first = false;               ///< They are all valid dates in that form too, as 21-01-13 is
};

/// `assumed` is the order to take if the levels do not show their own.
Dates read_dates(std::span<const std::string> levels, DayOrder assumed = DayOrder::unknown);

/// Whether some years have two digits, and the dates span over 50 years. Another century may then fit better.
bool are_centuries_unclear(std::span<const std::optional<Date>> dates);

/// Whether most of the levels have the form of a date with a day, be it valid or not.
bool look_like_dates(std::span<const std::string> levels);

}  // namespace svrsqp::data
