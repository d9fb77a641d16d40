#include <fmt/format.h>

#include <svrsqp/dataset.hpp>
#include <svrsqp/error.hpp>

#include "data/input_files.hpp"
#include "data/libsvm.hpp"
#include "data/row_builder.hpp"
#include "data/table/read_tables.hpp"

namespace svrsqp {
namespace {

/// The flag of a role that only a table's columns can have, or null.
const char* role_in_use(const ColumnRoles& roles) {
  if (!roles.target.empty()) return "--target";
  if (!roles.ignore.empty()) return "--ignore";
  if (!roles.categorical.empty()) return "--categorical";
  if (!roles.weights.empty()) return "--weights";
  if (!roles.offset.empty()) return "--offset";
  return roles.exposure.empty() ? nullptr : "--exposure";
}

Dataset read_libsvm(data::InputFiles& files) {
  const std::string first_name = files.lines().name();
  data::LibsvmParser parser(files.options().features);
  data::RowBuilder builder(files.total_bytes());
  do {
    data::LineReader& lines = files.lines();
    const Index rows_before = builder.rows();
    builder.start_file(lines.name());
    while (parser.next_row(lines)) builder.add_row(lines.line_number(), parser.label(), parser.entries());
    if (builder.rows() == rows_before) data::reject_empty(lines);
  } while (files.open_next());

  if (parser.columns() == 0) {
    throw InputError(
        fmt::format("{}: no row has a feature; a LIBSVM line is 'label index:value ...'", first_name));
  }
  if (parser.first_index() == 0) builder.shift_columns();
  return std::move(builder).finish(ColumnNames::numbered(parser.columns(), parser.first_index()));
}

}  // namespace

Dataset read_dataset(const std::vector<std::string>& paths, const ReadOptions& options) {
  data::InputFiles files(paths, options);
  const char* role = role_in_use(options.roles);
  if (files.holds_table(role != nullptr)) return data::read_tables(files);
  if (role != nullptr || !options.format.columns.empty()) {
    throw InputError(fmt::format("{}: {} is for tables, but this is read as LIBSVM; see --format",
                                 files.lines().name(), role != nullptr ? role : "--columns"));
  }
  return read_libsvm(files);
}

}  // namespace svrsqp
