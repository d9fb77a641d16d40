#include "data/dates.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <chrono>
#include <set>
#include <utility>

#include "data/columns.hpp"
#include "data/date_text.hpp"
#include "data/text.hpp"

namespace svrsqp::data {
namespace {

using DateTexts = std::span<const std::optional<DateText>>;

/// The first level whose date passes the test, or null.
const std::string* first_date_that(std::span<const std::string> levels, DateTexts texts, const auto& test) {
  const auto found =
      std::ranges::find_if(texts, [&](const std::optional<DateText>& text) { return text && test(*text); });
  return found == texts.end() ? nullptr : &levels[found - texts.begin()];
}

/// A number above 12 can only be a day. Returns the fault, if there is one.
std::string infer_day_order(std::span<const std::string> levels, DateTexts texts, DayOrder& order) {
  const auto first_that = [&](const auto& test) {
    return first_date_that(levels, texts,
                           [&](const DateText& text) { return text.may_be_day_first && test(text); });
  };
  const std::string* day_first =
      first_that([](const DateText& text) { return text.month > 12 && text.day <= 12; });
  const std::string* month_first =
      first_that([](const DateText& text) { return text.day > 12 && text.month <= 12; });
  if (day_first != nullptr && month_first != nullptr)
    return fmt::format("{} has the day first, but {} the month", excerpt(*day_first), excerpt(*month_first));
  if (day_first != nullptr) order = DayOrder::day_first;
  if (month_first != nullptr) order = DayOrder::month_first;
  const std::string* unclear =
      first_that([](const DateText& text) { return text.day != text.month && text.day <= 12; });
  if (order != DayOrder::unknown || unclear == nullptr) return {};
  return fmt::format("nothing shows whether {} has the day or the month first", excerpt(*unclear));
}

/// Short years on both sides of the turn from 2068 to 1969 are probably of one century.
std::string century_fault(std::span<const std::string> levels, DateTexts texts) {
  const std::string* late = first_date_that(
      levels, texts, [](const DateText& text) { return text.has_short_year && text.year > 2058; });
  const std::string* early = first_date_that(
      levels, texts, [](const DateText& text) { return text.has_short_year && text.year < 1979; });
  if (late == nullptr || early == nullptr) return {};
  return fmt::format("nothing shows the centuries of {} and {}", excerpt(*late), excerpt(*early));
}

std::optional<Date> date_in_calendar(DateText text, DayOrder order) {
  if (text.may_be_day_first && order == DayOrder::day_first) std::swap(text.month, text.day);
  const std::chrono::year_month_day day = std::chrono::year(text.year) / text.month / text.day;
  if (!day.ok()) return std::nullopt;
  constexpr std::int64_t billion = 1'000'000'000;
  const std::chrono::seconds midnight = std::chrono::sys_days(day).time_since_epoch();
  const Instant local{midnight.count() + (text.nanoseconds / billion), text.nanoseconds % billion};
  const Instant utc{local.seconds - (60 * text.zone.value_or(0)), local.nanoseconds};
  return Date{local, utc, text.zone.has_value(), text.has_day, text.has_short_year};
}

/// A first number that takes as many values as a month has days is the day.
bool may_be_year_first(DateTexts texts) {
  constexpr std::size_t days_in_a_month = 28;
  std::set<int> first_numbers;
  for (const std::optional<DateText>& text : texts) {
    if (!text) continue;
    const auto day = std::chrono::year(2000 + text->month) / text->day / (text->year % 100);
    if (!text->may_be_year_first || !day.ok()) return false;
    first_numbers.insert(text->month);
  }
  return !first_numbers.empty() && first_numbers.size() < days_in_a_month;
}

}  // namespace

Dates read_dates(std::span<const std::string> levels, DayOrder assumed) {
  const auto refusal = [](const std::string& level) {
    return Dates{.fault = excerpt(level) + " is not a date"};
  };
  std::vector<std::optional<DateText>> texts;
  for (const std::string& level : levels) {
    if (!texts.emplace_back(read_date_text(level)) && level != missing_level) return refusal(level);
  }
  Dates dates{.order = assumed,
              .may_be_year_first = assumed == DayOrder::unknown && may_be_year_first(texts)};
  dates.fault = infer_day_order(levels, texts, dates.order);
  if (dates.fault.empty()) dates.fault = century_fault(levels, texts);
  if (!dates.fault.empty()) return dates;
  for (std::size_t k = 0; k < levels.size(); ++k) {
    const std::optional<DateText>& text = texts[k];
    dates.by_level.push_back(text ? date_in_calendar(*text, dates.order) : std::nullopt);
    if (text && !dates.by_level.back()) return refusal(levels[k]);
  }
  return dates;
}

bool are_centuries_unclear(std::span<const std::optional<Date>> dates) {
  std::vector<std::int64_t> seconds;
  bool has_short_year = false;
  for (const std::optional<Date>& date : dates) {
    if (!date) continue;
    seconds.push_back(date->local.seconds);
    has_short_year = has_short_year || date->has_short_year;
  }
  return has_short_year &&
         std::chrono::seconds(std::ranges::max(seconds) - std::ranges::min(seconds)) > std::chrono::years(50);
}

bool look_like_dates(std::span<const std::string> levels) {
  const auto dates = std::ranges::count_if(levels, [](const std::string& level) {
    const std::optional<DateText> text = read_date_text(level);
    return text && text->has_day;
  });
  return dates > 0 && 2 * dates >= std::ssize(levels) - std::ranges::count(levels, missing_level);
}

}  // namespace svrsqp::data
