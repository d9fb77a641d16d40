#pragma once

#include <memory>
#include <span>
#include <string>
#include <svrsqp/schema.hpp>
#include <vector>

#include "data/binary/file.hpp"
#include "data/input_files.hpp"
#include "data/row_builder.hpp"
#include "data/table/tally.hpp"

// The rows of one file, text or binary, in order and in bounded memory. They throw InputError.
namespace svrsqp::data {

class EntrySource {
 public:
  EntrySource() = default;
  EntrySource(const EntrySource&) = delete;
  EntrySource& operator=(const EntrySource&) = delete;
  virtual ~EntrySource() = default;

  /// Moves to the next row, and adds its origin. Returns false at the end.
  virtual bool next(RowOrigins& origins) = 0;

  virtual double label() const = 0;

  /// As LibsvmParser gives them.
  virtual std::span<const Entry> entries() const = 0;
};

struct WantedColumn {
  std::string name{};
  ColumnRule rule{};         ///< For numbers or for text
  bool is_optional = false;  ///< It is left out if the file does not have it
};

class ColumnSource {
 public:
  ColumnSource() = default;
  ColumnSource(const ColumnSource&) = delete;
  ColumnSource& operator=(const ColumnSource&) = delete;
  virtual ~ColumnSource() = default;

  /// The wanted columns of the next few rows, or none at the end.
  virtual std::vector<Column> next(RowOrigins& origins) = 0;

  virtual std::vector<std::string> warnings() const = 0;
};

std::unique_ptr<EntrySource> open_entries(std::unique_ptr<InputFiles> files);
std::unique_ptr<EntrySource> open_entries(BinaryFile file, const ReadOptions& options);

/// The schema names the columns of a file that has no header.
std::unique_ptr<ColumnSource> open_columns(std::unique_ptr<InputFiles> files, const Schema& schema,
                                           std::vector<WantedColumn> wanted);
std::unique_ptr<ColumnSource> open_columns(BinaryFile file, const ReadOptions& options, const Schema& schema,
                                           std::span<const WantedColumn> wanted);

}  // namespace svrsqp::data
