#include "data/other_readings.hpp"

#include <algorithm>
#include <cmath>

#include "data/columns.hpp"
#include "data/number.hpp"
#include "data/text.hpp"

namespace svrsqp::data {
namespace {

using Levels = std::span<const std::string>;

/// 12pm comes before 1pm.
bool is_twelve_o_clock(const std::string& level) {
  std::string text = lower_case(level);
  std::erase_if(text, [](char c) { return c == ' ' || c == '.'; });
  return text.starts_with("12") && (text.ends_with("am") || text.ends_with("pm"));
}

/// The 10 of v1.10, or else empty.
std::string_view minor_version(std::string_view level) {
  const std::size_t point = level.rfind('.');
  const std::string_view minor = point == std::string_view::npos ? "" : level.substr(point + 1);
  return std::ranges::all_of(minor, is_digit) && !minor.starts_with('0') ? minor : "";
}

/// As a decimal, v1.10 comes before v1.9. A letter in front or a closing zero suggests a version.
bool may_be_versions(Levels levels) {
  const auto suggests_version = [](const std::string& level) {
    const char first = lower_case(level).front();
    return (first >= 'a' && first <= 'z') || minor_version(level).ends_with('0');
  };
  const auto is_reversed = [](std::string_view a, std::string_view b) {
    return !minor_version(b).empty() && minor_version(a).size() > minor_version(b).size() &&
           a.starts_with(b.substr(0, b.rfind('.') + 1));
  };
  return std::ranges::any_of(levels, suggests_version) &&
         std::ranges::adjacent_find(levels, is_reversed) != levels.end();
}

/// 1B is a billion after 500, but may be a label between 1 and 2.
bool may_be_lettered(Levels levels) {
  constexpr double largest_label = 99;
  double largest = 0;
  for (const std::string& level : levels) largest = std::fmax(largest, level_number(level));
  const auto is_label = [&](std::string_view level) {
    return std::string_view("KMB").find(level.back()) != std::string_view::npos &&
           level_number(level.substr(0, level.size() - 1)) < largest;
  };
  return largest <= largest_label && std::ranges::any_of(levels, is_label);
}

/// Accountants write −5 as (5), and people as "minus 5".
bool may_be_negative(const std::string& level) {
  const std::string text = lower_case(level);
  const bool is_bracketed =
      text.starts_with('(') && text.ends_with(')') && text.find_first_of(",; ") == std::string::npos;
  return is_bracketed || text.starts_with("minus");
}

/// FY99 comes before FY00. Such years are near both ends of a century, and none is in its middle.
bool may_be_short_years(Levels levels) {
  const auto year_of = [](std::string_view level) {
    const std::size_t prefix = level.size() - 2;
    return level.size() >= 2 && level.find_first_of("0123456789") == prefix
               ? level_number(level.substr(prefix))
               : NAN;
  };
  const auto is_far_from_2000 = [&](const std::string& level) {
    return !(std::abs(year_of(level) - 55) > 20);
  };
  return !levels.empty() && std::ranges::none_of(levels, is_far_from_2000) && year_of(levels.front()) < 10 &&
         year_of(levels.back()) >= 90;
}

}  // namespace

bool have_other_reading(std::span<const std::string> levels) {
  return std::ranges::any_of(levels, is_twelve_o_clock) || may_be_versions(levels) ||
         may_be_lettered(levels) || std::ranges::any_of(levels, may_be_negative) ||
         may_be_short_years(levels);
}

}  // namespace svrsqp::data
