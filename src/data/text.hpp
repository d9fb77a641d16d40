#pragma once

#include <span>
#include <string>
#include <string_view>

namespace svrsqp::data {

/// Removes blanks from both ends. Blanks are ASCII white space and the no-break space.
std::string_view trim(std::string_view text);

/// Removes the first blank-separated word from `text` and returns it. It is empty if there is none.
std::string_view take_word(std::string_view& text);

bool is_utf8(std::string_view text);

/// Takes the bytes that are not UTF-8 for Windows-1252.
std::string repair_utf8(std::string_view text);

/// Of ASCII letters only.
std::string lower_case(std::string_view text);

/// Writes control and direction characters as \xNN or \uNNNN, and bytes that are not UTF-8 as \xNN.
/// Escaping the result again changes nothing.
std::string escape(std::string_view text);

/// The same, but line breaks are kept.
std::string escape_lines(std::string_view text);

/// The same for an error or a warning. It keeps only the line breaks of a closing excerpt with a caret below.
std::string escape_message(std::string_view message);

/// A piece of the input as messages show it: shortened, escaped and in quotes.
std::string excerpt(std::string_view text);

/// Excerpts of the first few names, separated by commas.
std::string listing(std::span<const std::string> names);

}  // namespace svrsqp::data
