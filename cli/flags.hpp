#pragma once

#include <initializer_list>
#include <string>
#include <string_view>
#include <svrsqp/fit.hpp>
#include <vector>

namespace svrsqp::cli {

/// "--batch-size" for the field "batch_size".
std::string flag_for(std::string field);

/// The library's message about a bad argument, with the flag in place of the field that it starts with.
std::string name_the_flag(const std::string& message);

/// An argument as it is typed in a shell, in quotes if it needs them.
std::string shell_word(std::string_view argument);

/// These throw std::invalid_argument, naming the flag, its value and the rule.
Index parse_count(std::string_view flag, const std::string& text, Index least = 1);
double parse_number(std::string_view flag, const std::string& text);
double parse_weight(std::string_view flag, const std::string& text);
std::int64_t parse_size(std::string_view flag, const std::string& text);
char parse_character(std::string_view flag, const std::string& text);
std::string parse_name(std::string_view flag, const std::string& text);

/// Names separated by commas. Backticks or double quotes keep commas and padding in a name.
std::vector<std::string> parse_names(std::string_view flag, const std::string& text);

/// The position of `text` among the choices.
Index parse_choice(std::string_view flag, const std::string& text,
                   std::initializer_list<std::string_view> choices);

}  // namespace svrsqp::cli
