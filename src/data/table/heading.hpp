#pragma once

#include <string>
#include <svrsqp/dataset.hpp>
#include <vector>

#include "data/input_files.hpp"
#include "data/table/table_reader.hpp"

namespace svrsqp::data {

/// What a table's first file says of its columns.
struct TableHeading {
  std::vector<std::string> names{};
  bool is_named = true;  ///< By a header, or by the user
  std::int64_t line = 0;
  std::uint64_t index_columns = 0;
  std::string description{};

  /// The positions of the columns that are read. Those that share a name are not, as no name could find them.
  std::vector<std::size_t> columns_read() const;

  /// Why the options do not suit the table, or else empty.
  std::string fault(const ReadOptions& options, bool needs_target = true) const;

  /// Why a later file, with these columns in any order, is not of the same table, or else empty.
  std::string mismatch(const std::vector<std::string>& later) const;

  static void fields(auto& self, auto& archive) {
    archive(self.names, self.is_named, self.line, self.index_columns, self.description);
  }
};

/// Opens the files of a table in turn, for any share of them.
class TableOpener {
 public:
  /// Reads the top of the first file, which must be open. Throws InputError if the options do not suit it.
  explicit TableOpener(InputFiles& files, bool needs_target = true);

  const TableHeading& heading() const { return heading_; }
  std::size_t bytes_per_row() const { return first_.bytes_per_row; }

  /// For the open file, which is moved to the share's rows.
  TableReader open(InputFiles& files) const;

 private:
  TableLayout first_;
  TableHeading heading_;
};

}  // namespace svrsqp::data
