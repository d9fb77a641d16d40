#include "data_flags.hpp"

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

}  // namespace

void add_role_flags(const FlagGroup& group, ColumnRoles& roles) {
  add_column_flag(group, "--target", "The table's column to predict.", roles.target);
  add_list_flag(group, "--ignore", "Columns that get no coefficient, separated by commas. Repeatable.",
                roles.ignore);
  add_list_flag(group, "--categorical",
                "Columns that get a coefficient for each value, as text columns do. Repeatable.",
                roles.categorical);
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
