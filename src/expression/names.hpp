#pragma once

#include <string>
#include <string_view>
#include <svrsqp/column_names.hpp>
#include <vector>

namespace svrsqp::expression {

/// A column's name as a constraint must spell it: in backticks if it needs them.
std::string spell_column(std::string_view name);

/// A level as it is written between brackets: in quotes if it needs them.
std::string spell_level(std::string_view level);

/// Says that there is no such name, and what may have been meant. `rest` is the text from the name onwards.
/// `columns` are the names that exist, and `keywords` what else could stand there.
std::string explain_unknown_name(std::string_view name, std::string_view rest, const ColumnNames& columns,
                                 const std::vector<std::string_view>& keywords);

std::string explain_unknown_level(std::string_view column, std::string_view level,
                                  const std::vector<std::string>& levels);

std::string explain_unknown_function(std::string_view name);

}  // namespace svrsqp::expression
