#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace svrsqp::data {

/// The fields of a date as it is written. It need not exist in the calendar.
struct DateText {
  int year = 0;
  int month = 0;
  int day = 1;
  bool has_day = true;             ///< False for a month, such as 2012-07
  bool may_be_day_first = false;   ///< As in 1/7/2012. `month` is then the first number, and `day` the second
  bool has_short_year = false;     ///< Of two digits, which stand for 1969 to 2068
  bool may_be_year_first = false;  ///< As in 21-01-13, where each number has two digits
  std::int64_t nanoseconds = 0;    ///< Since midnight
  std::optional<int> zone{};       ///< Minutes ahead of UTC
};

/// Reads forms such as 2012-07-01, 7/1/12, 01.07.2012, 1 Jul 2012 and July 1, 2012. A time may follow.
std::optional<DateText> read_date_text(std::string_view text);

/// Whether the text is probably a date or a time, in any form: Jan-12, 1.7.12, 1 juil. 2012, 9:00 or 9am.
bool resembles_date_or_time(std::string_view text);

/// The form of a date: 0000-00 for 2012-07.
std::string digits_as_zeros(std::string_view text);

}  // namespace svrsqp::data
