#include "data_flags.hpp"

#include <algorithm>
#include <stdexcept>

#include "flags.hpp"

namespace svrsqp::cli {
namespace {

void add_column_flag(const FlagGroup& group, const std::string& flag, const std::string& help,
                     std::string& name) {
  group.value(flag, "COL", help, [flag, &name](const std::string& text) { name = parse_name(flag, text); });
}

void add_list_flag(const FlagGroup& group, const std::string& flag, const std::string& help,
                   std::vector<std::string>& names) {
  group.repeated(flag, "COLS", help, [flag, &names](const std::string& text) {
    for (std::string& name : parse_names(flag, text)) names.push_back(std::move(name));
  });
}

/// The position of the first `wanted` from `first` on that is not inside a quoted item, or else the end. With
/// `brackets`, an item such as (0, 50] counts as quoted.
std::size_t end_of_item(const std::string& text, std::size_t first, char wanted, bool brackets) {
  std::size_t at = std::min(text.find_first_not_of(' ', first), text.size());
  if (text[at] == '"' || text[at] == '`') {
    at = text.find(text[at], at + 1);
  } else if (brackets && (text[at] == '(' || text[at] == '[')) {
    if (const std::size_t close = text.find_first_of(")]", at); close != std::string::npos) at = close;
  }
  return std::min(text.find(wanted, at), text.size());
}

/// Reads COL=A,B,C. Names and levels may be quoted as in other lists.
void add_levels(const std::string& text, ColumnRoles& roles) {
  const auto item = [&](std::size_t first, std::size_t end) {
    const std::size_t begin = text.find_first_not_of(' ', first);
    const std::size_t last = begin < end ? text.find_last_not_of(' ', end - 1) : 0;
    const bool is_quoted = begin < end && (text[begin] == '"' || text[begin] == '`');
    if (begin >= end || (is_quoted && (last == begin || text[last] != text[begin]))) {
      throw std::invalid_argument(
          "--levels is '" + text +
          "'; it must be a column and its levels, such as size=S,M,L, with any quotes closed");
    }
    return is_quoted ? text.substr(begin + 1, last - begin - 1) : text.substr(begin, last + 1 - begin);
  };
  std::size_t end = end_of_item(text, 0, '=', false);
  const std::string column = item(0, end);
  std::vector<std::string> levels;
  do {
    const std::size_t first = end + 1;
    end = end_of_item(text, first, ',', true);
    levels.push_back(item(first, end));
  } while (end < text.size());
  if (!roles.levels.emplace(column, std::move(levels)).second)
    throw std::invalid_argument("--levels is given twice for column '" + column + "'");
}

}  // namespace

void add_role_flags(const FlagGroup& group, ColumnRoles& roles) {
  add_column_flag(group, "--target", "The table's column to predict.", roles.target);
  add_list_flag(group, "--ignore", "Columns that get no coefficient, separated by commas. Repeatable.",
                roles.ignore);
  add_list_flag(group, "--categorical",
                "Columns that get a coefficient for each value, as text columns do. Repeatable.",
                roles.categorical);
  group.repeated("--levels", "COL=A,B,C",
                 "All the levels of a column in order, which makes it categorical. For fit only. Repeatable.",
                 [&roles](const std::string& text) { add_levels(text, roles); });
  group.toggle("--drop-first", "Give the first level of each categorical column no coefficient.",
               roles.drop_first);
  add_column_flag(group, "--weights", "The column of row weights.", roles.weights);
  add_column_flag(group, "--offset", "A column that is added to the linear predictor.", roles.offset);
  add_column_flag(group, "--exposure", "A column whose logarithm is added to the linear predictor.",
                  roles.exposure);
  group.value("--missing", "error|drop",
              "What to do with a row that misses a number or its target. Default: error.",
              [&roles](const std::string& text) {
                using enum ColumnRoles::Missing;
                roles.missing = parse_choice("--missing", text, {"error", "drop"}) == 0 ? error : drop;
              });
}

void add_format_flags(const FlagGroup& group, FileFormat& format) {
  group.value("--format", "NAME", "libsvm or table; csv and tsv also mean table.",
              [&format](const std::string& text) {
                using enum FileFormat::Kind;
                format.kind =
                    parse_choice("--format", text, {"libsvm", "table", "csv", "tsv"}) == 0 ? libsvm : table;
              });
  group.value(
      "--separator", "CHAR",
      "What separates a table's fields: a character, tab, or space for any run of blanks.",
      [&format](const std::string& text) { format.separator = parse_character("--separator", text); });
  group.value("--decimal", "CHAR", "The decimal mark: . or ,",
              [&format](const std::string& text) { format.decimal = parse_character("--decimal", text); });
  group.value("--encoding", "NAME", "The text's encoding, such as utf-16 or latin2.",
              [&format](const std::string& text) { format.encoding = parse_name("--encoding", text); });
  group.value(
      "--skip-lines", "N", "Lines to skip at the top of each file.",
      [&format](const std::string& text) { format.skip_lines = parse_count("--skip-lines", text, 0); });
  group.toggle("--header", "The first row holds the columns' names.", format.header);
  group.toggle("--no-header", "The first row is data.", format.header, false);
  group.value("--columns", "NAMES", "Names for a table's columns, separated by commas.",
              [&format](const std::string& text) { format.columns = parse_names("--columns", text); });
}

}  // namespace svrsqp::cli
