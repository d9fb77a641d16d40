#pragma once

#include <string>
#include <string_view>
#include <svrsqp/types.hpp>

namespace svrsqp::report {

/// Any bytes as the text of an element. Past `most` bytes it ends in an ellipsis.
std::string html_text(std::string_view text, std::size_t most = 300);

/// The same, but line breaks are kept.
std::string html_lines(std::string_view text, std::size_t most);

/// 50000 as "50,000".
std::string with_commas(Index count);

}  // namespace svrsqp::report
