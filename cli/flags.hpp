#pragma once

#include <string>
#include <string_view>
#include <svrsqp/fit.hpp>

namespace svrsqp::cli {

/// "--batch-size" for the field "batch_size".
std::string flag_for(std::string field);

/// The library's message about a bad argument, with the flag in place of the field that it starts with.
std::string name_the_flag(const std::string& message);

/// These throw std::invalid_argument, naming the flag, its value and the rule.
Index parse_count(std::string_view flag, const std::string& text);
double parse_weight(std::string_view flag, const std::string& text);

}  // namespace svrsqp::cli
