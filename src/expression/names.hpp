#pragma once

#include <string>
#include <string_view>
#include <svrsqp/column_names.hpp>

namespace svrsqp::expression {

/// A column's name as a constraint must spell it: in backticks if it needs them.
std::string spell_column(std::string_view name);

/// Says that there is no such name, and what may have been meant. `rest` is the text from the name onwards.
std::string explain_unknown_name(std::string_view name, std::string_view rest, const ColumnNames& names);

std::string explain_unknown_function(std::string_view name);

}  // namespace svrsqp::expression
