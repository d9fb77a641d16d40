#include "data/binary/table_block.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "data/text.hpp"
#include "data/value_scans.hpp"

namespace svrsqp::data {

void write_table_block(BinaryWriter& writer, std::span<ColumnReader> columns, const RowOrigins& origins,
                       std::size_t source) {
  writer.start_block(origins, source);
  for (ColumnReader& column : columns) {
    if (column.tally().form == ColumnTally::Form::parsed) {
      writer.add_numbers(column.rows().numbers);
    } else {
      writer.add_integers(column.rows().codes, width_for(std::ssize(column.tally().spellings) - 1));
    }
    column.clear_rows();
  }
  writer.end_block();
}

PieceColumn view_column(const BlockReader& reader, std::size_t position) {
  const std::string_view segment = reader.segment(segment_of_column(position));
  const Index width = std::ssize(segment) / reader.rows();
  require_form(
      (width == 1 || width == 2 || width == 4 || width == 8) && width * reader.rows() == std::ssize(segment),
      "a column does not match the rows");
  return {items_in<char>(segment).data(), static_cast<int>(width)};
}

void validate_column(const PieceColumn& column, Index rows, const ColumnTally& tally) {
  if (column.width == sizeof(double)) {
    const std::span numbers(static_cast<const double*>(column.values), rows);
    const auto is_infinite = [](double number) { return std::isinf(number); };
    require_form(tally.form == ColumnTally::Form::parsed &&
                     (are_finite(numbers) || std::ranges::none_of(numbers, is_infinite)),
                 "a number is out of range");
    return;
  }
  column.with_codes([&]<class Code>(const Code* codes) {
    std::make_unsigned_t<Code> largest = 0;
    for (Index i = 0; i < rows; ++i) largest = std::max<decltype(largest)>(largest, codes[i]);
    require_form(largest < tally.spellings.size(), "a code is out of range");
  });
}

std::string storage_fault(const std::string& name, const ColumnTally& tally) {
  if (tally.form == ColumnTally::Form::given_up) {
    return fmt::format(
        "column {} has too much different text to be kept; name it in --ignore, or convert the data with it "
        "in --categorical",
        excerpt(name));
  }
  return fmt::format(
      "column {} is stored as numbers, but its levels are needed; convert the data with it in --categorical",
      excerpt(name));
}

}  // namespace svrsqp::data
