#include <fmt/format.h>

#include <svrsqp/dataset.hpp>
#include <svrsqp/error.hpp>

#include "data/libsvm.hpp"
#include "data/limits.hpp"
#include "data/line_reader.hpp"
#include "data/row_builder.hpp"

namespace svrsqp {
namespace {

/// 0 if the size of any file is unknown.
std::int64_t total_size(const std::vector<std::string>& paths) {
  std::int64_t total = 0;
  for (const std::string& path : paths) {
    const std::int64_t size = data::known_size(path);
    if (size == 0) return 0;
    total += size;
  }
  return total;
}

void read_rows(data::LineReader& lines, data::LibsvmParser& parser, data::RowBuilder& builder) {
  const Index rows_before = builder.rows();
  builder.start_file(lines.name());
  while (parser.next_row(lines)) builder.add_row(lines.line_number(), parser.label(), parser.entries());
  if (builder.rows() == rows_before) {
    throw InputError(fmt::format("{}: the file is empty: it has no rows of data", lines.name()));
  }
}

}  // namespace

Dataset read_dataset(const std::vector<std::string>& paths, const ReadOptions& options) {
  if (paths.empty()) throw std::invalid_argument("paths is empty, but must name at least one file");
  if (options.features && (*options.features < 1 || *options.features > data::max_features)) {
    throw std::invalid_argument(
        fmt::format("features is {}, but must be from 1 to {}", *options.features, data::max_features));
  }

  const std::int64_t total = total_size(paths);
  data::LibsvmParser parser(options.features);
  data::RowBuilder builder(total);
  std::int64_t done = 0;
  for (const std::string& path : paths) {
    data::LineReader lines(path, [&, before = done](std::int64_t bytes) {
      done = before + bytes;
      if (options.progress) options.progress(done, total);
    });
    read_rows(lines, parser, builder);
  }

  if (parser.columns() == 0) {
    throw InputError(fmt::format("{}: no row has a feature; a LIBSVM line is 'label index:value ...'",
                                 data::display_name(paths.front())));
  }
  if (parser.first_index() == 0) builder.shift_columns();
  return std::move(builder).finish(ColumnNames::numbered(parser.columns(), parser.first_index()));
}

}  // namespace svrsqp
