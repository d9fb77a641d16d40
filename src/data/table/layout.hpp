#pragma once

#include <cstdint>
#include <string>
#include <svrsqp/dataset.hpp>
#include <vector>

#include "data/line_reader.hpp"
#include "data/table/cells.hpp"

namespace svrsqp::data {

/// What the caller knows of a table before it is read.
struct Expectation {
  std::vector<std::string> names{};  ///< Some that a header would have
  std::vector<std::string> order{};  ///< The columns of a file without a header, if they are known
  std::string dispensable{};         ///< One of those that such a file may lack
};

/// How one file holds a table.
struct TableLayout {
  char separator = ',';
  std::int64_t first_line = 0;   ///< Of the header, or else of the data
  std::int64_t rows_offset = 0;  ///< Where the rows start
  std::string header{};          ///< Its first line, or empty if there is none
  bool header_has_words = false;
  std::size_t index_columns = 0;  ///< Unnamed ones in front, which the next two members leave out
  std::vector<std::string> names{};
  std::vector<DecimalMark> decimals{};
  std::size_t bytes_per_row = 1;  ///< Among the first rows
  std::string description{};
  std::vector<std::string> warnings{};

  std::size_t width() const { return index_columns + names.size(); }
};

std::string assumed_names_warning(const std::string& file, std::span<const std::string> names);

/// Detects what `format` leaves open, and moves `lines` past the title and the header.
TableLayout detect_layout(LineReader& lines, const FileFormat& format, const Expectation& expected);

}  // namespace svrsqp::data
