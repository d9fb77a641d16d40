#pragma once

#include <svrsqp/schema.hpp>
#include <vector>

#include "data/row_origins.hpp"

// Conversions between the two kinds of column.
namespace svrsqp::data {

/// Makes the column text, with the levels that its rows have, each once and in order: numbers by value, then
/// words by their bytes. Spellings of a missing value get the missing code, and 4.0 is 4.
void make_levels(Column& column);

/// A level as `make_levels` spells it, or "NA".
std::string level_spelling(std::string_view level);

/// Makes the column numeric, with True as 1 and False as 0. Throws InputError for another word or an
/// infinity.
void make_numbers(Column& column, const RowOrigins& origins);

/// The rows that have each code, with the missing code first.
std::vector<Index> count_codes(const Column& column);

}  // namespace svrsqp::data
