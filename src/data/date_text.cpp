#include "data/date_text.hpp"

#include <algorithm>
#include <span>
#include <string>
#include <vector>

#include "data/number.hpp"
#include "data/text.hpp"

namespace svrsqp::data {
namespace {

constexpr std::string_view letters = "abcdefghijklmnopqrstuvwxyz";
constexpr std::string_view month_names[] = {"january",   "february", "march",    "april",
                                            "may",       "june",     "july",     "august",
                                            "september", "october",  "november", "december"};
constexpr std::string_view weekday_names[] = {"monday", "tuesday",  "wednesday", "thursday",
                                              "friday", "saturday", "sunday"};

class DateScanner {
 public:
  explicit DateScanner(std::string_view lower_case_text) : rest_(lower_case_text) {}

  std::optional<DateText> read() {
    if (take_name(weekday_names) > 0) skip_any_of(",. ");
    if (!read_day()) return std::nullopt;
    if (!rest_.empty() && !(date_.has_day && read_time() && read_zone())) return std::nullopt;
    return rest_.empty() ? std::optional(date_) : std::nullopt;
  }

 private:
  /// A number, or else a month's name. With neither, its value is 0.
  struct Field {
    int value = 0;
    int digits = 0;

    bool is_name() const { return digits == 0 && value > 0; }
    bool is_short() const { return digits == 1 || digits == 2; }
  };

  bool takes(std::string_view text) {
    if (!rest_.starts_with(text)) return false;
    rest_.remove_prefix(text.size());
    return true;
  }

  std::string_view skip_any_of(std::string_view characters) {
    const std::string_view skipped = rest_.substr(0, rest_.find_first_not_of(characters));
    rest_.remove_prefix(skipped.size());
    return skipped;
  }

  Field take_digits(int most = 9) {
    Field field;
    for (; field.digits < most && !rest_.empty() && is_digit(rest_.front()); ++field.digits) {
      field.value = (10 * field.value) + (rest_.front() - '0');
      rest_.remove_prefix(1);
    }
    return field;
  }

  /// The number, from 1, of the name whose first three letters or more come next; or else 0.
  int take_name(std::span<const std::string_view> names) {
    const std::string_view word = rest_.substr(0, rest_.find_first_not_of(letters));
    const auto found =
        std::ranges::find_if(names, [&](std::string_view name) { return name.starts_with(word); });
    if (word.size() < 3 || found == names.end()) return 0;
    rest_.remove_prefix(word.size());
    return static_cast<int>(found - names.begin()) + 1;
  }

  Field take_field() {
    const int month = take_name(month_names);
    return month > 0 ? Field{month} : take_digits();
  }

  bool set_date(Field year, Field month, Field day) {
    constexpr int first_short_year = 69;
    date_.has_short_year = year.digits == 2;
    date_.year = year.value;
    if (date_.has_short_year) date_.year += year.value < first_short_year ? 2000 : 1900;
    date_.month = month.value;
    date_.day = day.value;
    return (year.digits == 2 || year.digits == 4) && (month.is_short() || month.is_name()) && day.is_short();
  }

  bool read_day() {
    constexpr std::string_view separators = "-/., ";
    const Field first = take_field();
    const std::string_view separator = skip_any_of(separators);
    const Field second = take_field();
    const bool has_name = first.is_name() || second.is_name();
    if (rest_.empty()) {
      date_.has_day = false;
      if (!has_name && separator != "-" && separator != "/") return false;
      return first.digits == 4 ? set_date(first, second, {1, 1})
                               : second.digits == 4 && set_date(second, first, {1, 1});
    }
    const std::string_view next_separator = skip_any_of(separators);
    const Field third = take_digits();
    if (!has_name &&
        (separator != next_separator || (separator != "-" && separator != "/" && separator != ".")))
      return false;
    if (first.digits == 4) return set_date(first, second, third);
    if (second.is_name()) return set_date(third, second, first);
    date_.may_be_day_first = !has_name;
    date_.may_be_year_first = first.digits + second.digits + third.digits == 6 && third.digits == 2;
    // 1.2.10 is more often a version than a date.
    const bool is_version = !has_name && separator == "." && first.digits + second.digits + third.digits < 6;
    return !is_version && set_date(third, first, second);
  }

  bool read_time() {
    if (!takes("t") && skip_any_of(", ").empty()) return false;
    const Field hour = take_digits();
    if (!hour.is_short() || !takes(":")) return false;
    const Field minute = take_digits();
    const Field second = takes(":") ? take_digits() : Field{0, 2};
    Field fraction = takes(".") || takes(",") ? take_digits() : Field{};
    for (; fraction.digits < 9; ++fraction.digits) fraction.value *= 10;
    skip_any_of(" ");
    const bool is_afternoon = takes("pm");
    const bool is_twelve_hour = is_afternoon || takes("am");
    const int hours = is_twelve_hour ? (hour.value % 12) + (is_afternoon ? 12 : 0) : hour.value;
    if (hour.value > (is_twelve_hour ? 12 : 24) || minute.digits != 2 || minute.value > 59 ||
        second.digits != 2 || second.value > 60)
      return false;
    const std::int64_t seconds = (((hours * 60) + minute.value) * 60) + second.value;
    date_.nanoseconds = (seconds * 1'000'000'000) + fraction.value;
    return true;
  }

  bool read_zone() {
    skip_any_of(" ");
    if (takes("z") || takes("utc") || takes("gmt")) date_.zone = 0;
    const bool is_behind = takes("-");
    if (!is_behind && !takes("+")) return true;
    const Field hours = take_digits(2);
    takes(":");
    date_.zone = (is_behind ? -1 : 1) * ((hours.value * 60) + take_digits(2).value);
    return hours.is_short();
  }

  std::string_view rest_;
  DateText date_;
};

/// The longest runs of some characters.
std::vector<std::string_view> runs_of(std::string_view characters, std::string_view text) {
  std::vector<std::string_view> runs;
  for (std::size_t at = text.find_first_of(characters); at != std::string_view::npos;
       at = text.find_first_of(characters, at + runs.back().size()))
    runs.push_back(text.substr(at, text.find_first_not_of(characters, at) - at));
  return runs;
}

bool is_calendar_name(std::string_view word) {
  const auto matches = [&](std::string_view name) { return word == name || word == name.substr(0, 3); };
  return std::ranges::any_of(month_names, matches) || std::ranges::any_of(weekday_names, matches);
}

bool is_year(std::string_view digits) { return digits.size() == 4 && digits >= "1900" && digits < "2100"; }

}  // namespace

std::optional<DateText> read_date_text(std::string_view text) {
  const std::string lower = lower_case(trim(text));
  return DateScanner(lower).read();
}

bool resembles_date_or_time(std::string_view text) {
  const std::string lower = lower_case(text);
  const std::vector<std::string_view> words = runs_of(letters, lower);
  const std::vector<std::string_view> numbers = runs_of("0123456789", lower);
  if (std::ranges::any_of(words, is_calendar_name) && (words.size() == 1 || !numbers.empty())) return true;
  if (numbers.size() > 1 && std::ranges::any_of(numbers, is_year)) return true;
  const std::string form = digits_as_zeros(lower);
  constexpr std::string_view marks[] = {"0:00", "0am ", "0pm ", "0 am ", "0 pm "};
  const auto has = [&](std::string_view mark) { return (form + ' ').find(mark) != std::string::npos; };
  constexpr std::string_view short_dates[] = {"0.0.00", "00.0.00", "0.00.00", "00.00.00"};
  return std::ranges::any_of(marks, has) || std::ranges::count(short_dates, form) > 0;
}

std::string digits_as_zeros(std::string_view text) {
  std::string form(text);
  std::ranges::replace_if(form, is_digit, '0');
  return form;
}

}  // namespace svrsqp::data
