#pragma once

#include <memory>
#include <string>
#include <svrsqp/table.hpp>
#include <vector>

namespace svrsqp::data {

/// A file's rows in the columns of a fitted model, a block at a time and in bounded memory.
class RowStream {
 public:
  RowStream() = default;
  RowStream(const RowStream&) = delete;
  RowStream& operator=(const RowStream&) = delete;
  virtual ~RowStream() = default;

  /// Replaces `block` with the next rows, or returns false at the end. A block's unseen values are the totals
  /// for the stream so far, and `block` is left alone at the end, so that it then has those of the whole
  /// file. Throws InputError with the file, the line and the cause.
  virtual bool next(EncodedRows& block) = 0;

  /// "file:line" for a row of the last block.
  virtual std::string origin(Index row) const = 0;

  /// What the user should know about the rows so far, unseen values aside.
  virtual std::vector<std::string> warnings() const = 0;
};

/// Opens a table or a LIBSVM file; "-" is standard input. Of the options, `format` and `progress` count.
///
/// With features in the schema, the file must be a table that has them. Otherwise the model's columns are
/// `names`: a table must have these, and index k of a LIBSVM file is the column named xk. Indices that the
/// model lacks are skipped with a warning.
std::unique_ptr<RowStream> open_rows(const std::string& path, const Schema& schema, const ColumnNames& names,
                                     const ReadOptions& options = {});

}  // namespace svrsqp::data
