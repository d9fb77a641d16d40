#include "flags.hpp"

#include <fast_float/fast_float.h>
#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <charconv>
#include <cmath>
#include <stdexcept>

namespace svrsqp::cli {
namespace {

[[noreturn]] void refuse_value(std::string_view flag, std::string_view text, std::string_view rule) {
  throw std::invalid_argument(fmt::format("{} is '{}'; it must be {}", flag, text, rule));
}

double number_or_nan(const std::string& text) {
  double value = 0;
  const char* const last = text.data() + text.size();
  const auto [end, error] = fast_float::from_chars(text.data(), last, value);
  return error == std::errc{} && end == last ? value : undefined;
}

}  // namespace

std::string flag_for(std::string field) {
  std::ranges::replace(field, '_', '-');
  return "--" + field;
}

std::string name_the_flag(const std::string& message) {
  const std::string field = message.substr(0, message.find_first_of(" :"));
  std::vector<std::string> fields{"decimal", "encoding", "features",  "huber_threshold", "l1",           "l2",
                                  "loss",    "positive", "separator", "start",           "tweedie_power"};
  for (const OptionDescription& option : describe_options()) fields.push_back(option.name);
  if (std::ranges::find(fields, field) == fields.end()) return message;
  return flag_for(field) + message.substr(field.size());
}

std::string shell_word(std::string_view argument) {
  const auto is_plain = [](unsigned char c) {
    return std::isalnum(c) != 0 ||
           std::string_view("%+,-./:=@_").find(static_cast<char>(c)) != std::string_view::npos;
  };
  if (!argument.empty() && std::ranges::all_of(argument, is_plain)) return std::string(argument);
  std::string word = "'";
  for (const char c : argument) word += c == '\'' ? std::string(R"('\'')") : std::string(1, c);
  return word + '\'';
}

Index parse_count(std::string_view flag, const std::string& text, Index least) {
  Index value = 0;
  const char* const last = text.data() + text.size();
  const auto [end, error] = std::from_chars(text.data(), last, value);
  if (error == std::errc::result_out_of_range) refuse_value(flag, text, "far smaller in magnitude");
  if (error != std::errc{} || end != last || value < least)
    refuse_value(flag, text, fmt::format("a whole number, at least {}", least));
  return value;
}

double parse_number(std::string_view flag, const std::string& text) {
  const double value = number_or_nan(text);
  if (!std::isfinite(value)) refuse_value(flag, text, "a finite number");
  return value;
}

double parse_weight(std::string_view flag, const std::string& text) {
  const double value = number_or_nan(text);
  if (!std::isfinite(value) || value < 0) refuse_value(flag, text, "a finite number, at least 0");
  return value;
}

std::int64_t parse_size(std::string_view flag, const std::string& text) {
  const std::size_t digits = std::min(text.find_first_not_of("0123456789."), text.size());
  std::string unit = text.substr(digits);
  for (char& c : unit) c = static_cast<char>(std::toupper(static_cast<unsigned char>(c)));
  int bits = 0;
  for (const std::string prefix : {"", "K", "M", "G", "T"}) {
    const double bytes = std::ldexp(number_or_nan(text.substr(0, digits)), bits);
    if ((unit == prefix || unit == prefix + "B" || unit == prefix + "IB") && bytes < 0x1p62)
      return static_cast<std::int64_t>(bytes);
    bits += 10;
  }
  refuse_value(flag, text, "a number of bytes, such as 512M or 16G");
}

char parse_character(std::string_view flag, const std::string& text) {
  if (text == "tab" || text == "\\t") return '\t';
  if (text == "space") return ' ';
  if (text.size() != 1) refuse_value(flag, text, "one ASCII character");
  return text.front();
}

std::string parse_name(std::string_view flag, const std::string& text) {
  if (text.empty()) refuse_value(flag, text, "a name");
  return text;
}

std::vector<std::string> parse_names(std::string_view flag, const std::string& text) {
  const auto refuse = [&] { refuse_value(flag, text, "names separated by commas, with any quotes closed"); };
  std::vector<std::string> names;
  for (std::size_t next = 0; next <= text.size();) {
    const std::size_t first = std::min(text.find_first_not_of(' ', next), text.size());
    const bool quoted = text[first] == '`' || text[first] == '"';
    const std::size_t close = quoted ? text.find(text[first], first + 1) : first;
    if (close == std::string::npos) refuse();
    const std::size_t end = std::min(text.find(',', close), text.size());
    if (end == first) refuse();
    const std::size_t last = text.find_last_not_of(' ', end - 1);
    if (quoted && last != close) refuse();
    names.push_back(quoted ? text.substr(first + 1, close - first - 1)
                           : text.substr(first, last + 1 - first));
    next = end + 1;
  }
  return names;
}

Index parse_choice(std::string_view flag, const std::string& text,
                   std::initializer_list<std::string_view> choices) {
  const auto* found = std::ranges::find(choices, text);
  if (found == choices.end()) refuse_value(flag, text, fmt::format("one of: {}", fmt::join(choices, ", ")));
  return found - choices.begin();
}

}  // namespace svrsqp::cli
