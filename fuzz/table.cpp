#include <utility>

#include "input.hpp"

namespace {

/// Each bit of the input's first two bytes turns an option on.
svrsqp::ReadOptions options_of(unsigned bits) {
  const auto on = [&] { return (std::exchange(bits, bits / 2) & 1) != 0; };
  svrsqp::ReadOptions options;
  options.roles.target = on() ? "x1" : "y";
  if (on()) options.roles.ignore = {"id"};
  if (on()) options.roles.categorical = {"a"};
  if (on()) options.roles.weights = "w";
  options.roles.drop_first = on();
  if (!on()) options.roles.missing = svrsqp::ColumnRoles::Missing::drop;
  if (on()) options.roles.offset = "w";
  if (on()) options.roles.exposure = "w";
  if (on()) options.format.separator = ' ';
  if (on()) options.format.decimal = ',';
  if (on()) options.format.skip_lines = 1;
  if (on()) options.format.columns = {"a", "b", "y"};
  if (const bool header = on(); on()) options.format.header = header;
  if (on()) options.format.encoding = "UTF-16";
  return options;
}

}  // namespace

// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* bytes, std::size_t size) {
  using namespace svrsqp;
  if (size < 2) return 0;
  // Two spaces turn nothing on, so that the seeds can be plain text.
  ReadOptions options = options_of((bytes[0] ^ ' ') + (256U * (bytes[1] ^ ' ')));
  options.format.kind = FileFormat::Kind::table;
  const std::string path = fuzz::as_file(fuzz::text_of(bytes + 2, size - 2));
  try {
    const Dataset data = read_dataset({path}, options);
    fuzz::require(!data.origin(data.rows() - 1).empty(), "each row has an origin");
    std::vector<Column> columns;
    for (const std::string& name : data.table_columns()) columns.push_back(data.column(name).value());
    fuzz::require(encode_rows(columns, data.schema()).rows() == data.rows(),
                  "the columns give the rows back");
    fuzz::stream_rows(path, data, options);
    read_dataset({path, path}, options);
  } catch (const InputError&) {
    return 0;
  }
  return 0;
}
