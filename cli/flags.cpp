#include "flags.hpp"

#include <fast_float/fast_float.h>
#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <stdexcept>

namespace svrsqp::cli {
namespace {

[[noreturn]] void refuse_value(std::string_view flag, std::string_view text, std::string_view rule) {
  throw std::invalid_argument(fmt::format("{} is '{}'; it must be {}", flag, text, rule));
}

}  // namespace

std::string flag_for(std::string field) {
  std::ranges::replace(field, '_', '-');
  return "--" + field;
}

std::string name_the_flag(const std::string& message) {
  const std::string field = message.substr(0, message.find_first_of(" :"));
  std::vector<std::string> fields{"features", "huber_threshold", "l1",    "l2",
                                  "loss",     "positive",        "start", "tweedie_power"};
  for (const OptionDescription& option : describe_options()) fields.push_back(option.name);
  if (std::ranges::find(fields, field) == fields.end()) return message;
  return flag_for(field) + message.substr(field.size());
}

Index parse_count(std::string_view flag, const std::string& text) {
  Index value = 0;
  const char* const last = text.data() + text.size();
  const auto [end, error] = std::from_chars(text.data(), last, value);
  if (error == std::errc::result_out_of_range) refuse_value(flag, text, "far smaller in magnitude");
  if (error != std::errc{} || end != last || value < 1)
    refuse_value(flag, text, "a whole number, at least 1");
  return value;
}

double parse_weight(std::string_view flag, const std::string& text) {
  double value = 0;
  const char* const last = text.data() + text.size();
  const auto [end, error] = fast_float::from_chars(text.data(), last, value);
  if (error != std::errc{} || end != last || !std::isfinite(value) || value < 0) {
    refuse_value(flag, text, "a finite number, at least 0");
  }
  return value;
}

}  // namespace svrsqp::cli
