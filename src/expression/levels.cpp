#include "expression/levels.hpp"

#include <fmt/format.h>

#include <cmath>
#include <string>
#include <vector>

#include "data/columns.hpp"
#include "expression/names.hpp"

namespace svrsqp::expression {
namespace {

/// One way to read the text between brackets.
struct Reading {
  std::string level;
  bool is_quoted;
  std::size_t end;  // After the ']'
};

// A level without quotes may hold brackets itself, as (0,10] does, so any of the next few ']' may be the
// last.
std::vector<Reading> possible_readings(const Source& source, std::size_t bracket) {
  constexpr std::size_t most_readings = 4;
  const std::string_view text = source.text;
  const std::string_view inside = trim_spaces(text.substr(bracket + 1));
  if (inside.starts_with('"') || inside.starts_with('\'') || inside.starts_with('`')) {
    const Token quoted = read_token(source, bracket + 1);
    if (!trim_spaces(text.substr(quoted.span.end)).starts_with(']')) {
      source.fail(quoted.span.end, "expected ']' after the level");
    }
    return {{quoted.name, true, text.find(']', quoted.span.end) + 1}};
  }
  std::vector<Reading> readings;
  for (std::size_t end = text.find(']', bracket);
       end != std::string_view::npos && readings.size() < most_readings; end = text.find(']', end + 1)) {
    readings.push_back(
        {std::string(trim_spaces(text.substr(bracket + 1, end - bracket - 1))), false, end + 1});
  }
  if (readings.empty()) source.fail(bracket, "this '[' is never closed");
  return readings;
}

std::optional<Subscript> look_up(const Reading& reading, const std::string& column,
                                 const Variables& variables) {
  const Category* category = variables.find_category(column);
  if (category != nullptr && reading.level == "*" && !reading.is_quoted)
    return Subscript{.all_levels = category};
  if (const auto coefficient = variables.find(fmt::format("{}[{}]", column, reading.level))) {
    return Subscript{.coefficient = coefficient};
  }
  if (category != nullptr && category->feature.first_dropped &&
      reading.level == category->feature.levels[0]) {
    return Subscript{};
  }
  return std::nullopt;
}

}  // namespace

Subscript read_subscript(Tokens& tokens, const Token& column, const Variables& variables) {
  const Source& source = tokens.source();
  const std::vector<Reading> readings = possible_readings(source, tokens.position());
  for (const Reading& reading : readings) {
    if (const std::optional<Subscript> subscript = look_up(reading, column.name, variables)) {
      tokens.move_to(reading.end);
      return *subscript;
    }
  }
  if (const Category* category = variables.find_category(column.name)) {
    source.fail(tokens.position() + 1,
                explain_unknown_level(column.name, readings[0].level, category->feature.levels));
  }
  if (variables.find(column.name)) {
    if (!std::isnan(data::truth_value(readings[0].level))) {
      tokens.fail(fmt::format("{} is 1 or 0 here, with one coefficient; for the effect of True, write {}",
                              excerpt(column.name), excerpt(spell_column(column.name))));
    }
    tokens.fail(excerpt(column.name) +
                " is a numeric column, so it has no levels; --categorical gives a table's column some");
  }
  if (column.name == "coef") tokens.fail("'coef' takes no index; a column's name stands for its coefficient");
  const std::size_t at = column.span.begin;
  source.fail(at, explain_unknown_name(column.name, source.text.substr(at), variables.columns(), {}));
}

}  // namespace svrsqp::expression
