#include "data/row_stream.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>
#include <svrsqp/error.hpp>

#include "data/input_files.hpp"
#include "data/libsvm.hpp"
#include "data/table/encoder.hpp"
#include "data/table/roles.hpp"
#include "data/table/table_reader.hpp"

namespace svrsqp::data {
namespace {

constexpr Index rows_per_block = 8192;
constexpr std::size_t entries_per_block = std::size_t{1} << 19;
constexpr std::size_t text_per_block = std::size_t{4} << 20;

class LibsvmStream final : public RowStream {
 public:
  LibsvmStream(std::unique_ptr<InputFiles> files, const ColumnNames& names)
      : files_(std::move(files)), columns_(names.size()), shift_(names.find("x0") == 0 ? 1 : 0) {}

  bool next(EncodedRows& block) override {
    LineReader& lines = files_->lines();
    EncodedRows rows{.features = {columns_}};
    RowOrigins origins;
    origins.start_file(lines.name());
    while (rows.rows() < rows_per_block && rows.features.indices.size() < entries_per_block &&
           parser_.next_row(lines)) {
      origins.add_row(lines.line_number());
      rows.targets.push_back(parser_.label());
      add_row(rows.features);
    }
    if (rows.rows() == 0 && origins_.rows() == 0) reject_empty(lines);
    if (rows.rows() == 0) return false;
    rows.incomplete.resize(rows.rows());
    block = std::move(rows);
    origins_ = std::move(origins);
    return true;
  }

  std::string origin(Index row) const override { return origins_.place(row); }

  std::vector<std::string> warnings() const override {
    if (skipped_ == 0) return {};
    return {fmt::format("{} is not in the model; {} such {} skipped", first_skipped_, skipped_,
                        skipped_ == 1 ? "entry is" : "entries are")};
  }

 private:
  void add_row(SparseRows& features) {
    for (const auto& [column, value] : parser_.entries()) {
      if (value == 0) continue;
      if (column + shift_ >= 0 && column + shift_ < columns_) {
        features.indices.push_back(column + shift_);
        features.values.push_back(value);
      } else if (skipped_++ == 0) {
        first_skipped_ = fmt::format("{}: index {}", files_->lines().place(), column + 1);
      }
    }
    features.starts.push_back(std::ssize(features.indices));
  }

  std::unique_ptr<InputFiles> files_;
  LibsvmParser parser_{std::nullopt};
  Index columns_;
  std::int32_t shift_;
  RowOrigins origins_;
  Index skipped_ = 0;
  std::string first_skipped_;
};

Expectation expectation_of(const Schema& schema) {
  Expectation expected{
      {schema.target, schema.weights, schema.offset, schema.exposure}, schema.columns, schema.target};
  for (const Feature& feature : schema.features) expected.names.push_back(feature.name);
  return expected;
}

class TableStream final : public RowStream {
 public:
  TableStream(std::unique_ptr<InputFiles> files, const Schema& schema)
      : files_(std::move(files)),
        reader_(files_->lines(), files_->options().format, expectation_of(schema)),
        encoder_(schema),
        warnings_(reader_.layout().warnings) {}

  bool next(EncodedRows& block) override {
    std::vector<ColumnReader> readers = column_readers();
    RowOrigins origins;
    if (reader_.read(readers, origins, rows_per_block, text_per_block) == 0) {
      if (origins_.rows() == 0) reject_empty(files_->lines());
      return false;
    }
    std::vector<Column> columns;
    columns.reserve(readers.size());
    for (ColumnReader& reader : readers) {
      std::vector<std::string> warnings;
      columns.push_back(std::move(reader).finish(origins, warnings));
      if (!warnings.empty() && warned_.insert(columns.back().name).second)
        warnings_.push_back(warnings.front());
    }
    block = encoder_.encode(std::move(columns), origins);
    origins_ = std::move(origins);
    return true;
  }

  std::string origin(Index row) const override { return origins_.place(row); }
  std::vector<std::string> warnings() const override { return warnings_; }

 private:
  /// Predictions need neither the target nor the weights, so nothing in those is an error.
  std::vector<ColumnReader> column_readers() const {
    using Kind = ColumnReader::Kind;
    const Schema& schema = encoder_.schema();
    std::vector<ColumnReader> readers;
    std::set<std::string_view> added;
    const auto add = [&](const std::string& name, Kind kind, bool lenient) {
      if (added.insert(name).second) readers.emplace_back(name, kind, lenient, 0);
    };
    const auto present = [&](const std::string& name) {
      return std::ranges::count(reader_.layout().names, name) == 1;
    };
    for (const Feature& feature : schema.features)
      add(feature.name, feature.levels.empty() ? Kind::numbers : Kind::text, false);
    if (!schema.offset.empty()) add(schema.offset, Kind::numbers, false);
    if (!schema.exposure.empty()) add(schema.exposure, Kind::numbers, false);
    if (present(schema.target)) add(schema.target, Kind::text, false);
    if (present(schema.weights)) add(schema.weights, Kind::numbers, true);
    return readers;
  }

  std::unique_ptr<InputFiles> files_;
  TableReader reader_;
  Encoder encoder_;
  RowOrigins origins_;
  std::vector<std::string> warnings_;
  std::set<std::string> warned_;  // Columns
};

}  // namespace

std::unique_ptr<RowStream> open_rows(const std::string& path, const Schema& schema, const ColumnNames& names,
                                     const ReadOptions& options) {
  auto files = std::make_unique<InputFiles>(std::vector{path}, options);
  const bool needs_table = !schema.features.empty();
  if (!files->holds_table(needs_table)) {
    if (!needs_table) return std::make_unique<LibsvmStream>(std::move(files), names);
    throw InputError(fmt::format("{}: this is LIBSVM, but the model was fitted to a table with named columns",
                                 files->lines().name()));
  }
  if (needs_table) return std::make_unique<TableStream>(std::move(files), schema);

  constexpr Index widest_table = 1'000'000;
  if (names.size() == 0 || names.size() > widest_table) {
    throw InputError(fmt::format("{}: this is a table, but the model needs LIBSVM", files->lines().name()));
  }
  Schema numeric = schema;
  for (Index j = 0; j < names.size(); ++j) {
    numeric.features.push_back({names[j]});
    if (schema.columns.empty()) numeric.columns.push_back(names[j]);
  }
  return std::make_unique<TableStream>(std::move(files), numeric);
}

}  // namespace svrsqp::data
