#include "data/row_stream.hpp"

#include <fmt/format.h>

#include <set>
#include <svrsqp/error.hpp>

#include "data/file_source.hpp"
#include "data/row_sources.hpp"
#include "data/table/encoder.hpp"

namespace svrsqp::data {
namespace {

class LibsvmStream final : public RowStream {
 public:
  LibsvmStream(std::unique_ptr<EntrySource> source, const ColumnNames& names)
      : source_(std::move(source)), columns_(names.size()), shift_(names.find("x0") == 0 ? 1 : 0) {}

  bool next(EncodedRows& block) override {
    constexpr Index most_rows = 8192;
    constexpr std::size_t most_entries = std::size_t{1} << 19;
    EncodedRows rows{.features = {columns_}};
    RowOrigins origins;
    while (rows.rows() < most_rows && rows.features.indices.size() < most_entries && source_->next(origins)) {
      rows.targets.push_back(source_->label());
      add_row(rows.features, origins);
    }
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
  void add_row(SparseRows& features, const RowOrigins& origins) {
    for (const auto& [column, value] : source_->entries()) {
      if (value == 0) continue;
      if (column + shift_ >= 0 && column + shift_ < columns_) {
        features.indices.push_back(column + shift_);
        features.values.push_back(value);
      } else if (skipped_++ == 0) {
        first_skipped_ = fmt::format("{}: index {}", origins.place(origins.rows() - 1), column + 1);
      }
    }
    features.starts.push_back(std::ssize(features.indices));
  }

  std::unique_ptr<EntrySource> source_;
  Index columns_;
  std::int32_t shift_;
  RowOrigins origins_;
  Index skipped_ = 0;
  std::string first_skipped_;
};

class TableStream final : public RowStream {
 public:
  TableStream(std::unique_ptr<ColumnSource> source, Schema schema)
      : source_(std::move(source)), encoder_(std::move(schema)) {}

  bool next(EncodedRows& block) override {
    RowOrigins origins;
    std::vector<Column> columns = source_->next(origins);
    if (columns.empty()) return false;
    block = encoder_.encode(std::move(columns), origins);
    origins_ = std::move(origins);
    return true;
  }

  std::string origin(Index row) const override { return origins_.place(row); }
  std::vector<std::string> warnings() const override { return source_->warnings(); }

 private:
  std::unique_ptr<ColumnSource> source_;
  Encoder encoder_;
  RowOrigins origins_;
};

/// Predictions need neither the target nor the weights, so nothing in those is an error.
std::vector<WantedColumn> columns_to_predict_from(const Schema& schema) {
  using enum ColumnRule::Kind;
  std::vector<WantedColumn> wanted;
  std::set<std::string_view> added;
  const auto add = [&](const std::string& name, ColumnRule rule, bool is_optional) {
    if (added.insert(name).second) wanted.push_back({name, rule, is_optional});
  };
  for (const Feature& feature : schema.features)
    add(feature.name, {feature.levels.empty() ? numbers : text}, false);
  if (!schema.offset.empty()) add(schema.offset, {numbers}, false);
  if (!schema.exposure.empty()) add(schema.exposure, {numbers}, false);
  if (!schema.target.empty()) add(schema.target, {text}, true);
  if (!schema.weights.empty()) add(schema.weights, {numbers, true}, true);
  return wanted;
}

/// For a table, when the model was not fitted to one.
Schema numeric_schema(Schema schema, const ColumnNames& names, const std::string& file) {
  constexpr Index widest_table = 1'000'000;
  if (names.size() == 0 || names.size() > widest_table)
    throw InputError(fmt::format("{}: this is a table, but the model needs LIBSVM", file));
  const bool has_columns = !schema.columns.empty();
  for (Index j = 0; j < names.size(); ++j) {
    schema.features.push_back({names[j]});
    if (!has_columns) schema.columns.push_back(names[j]);
  }
  return schema;
}

}  // namespace

std::unique_ptr<RowStream> open_rows(const std::string& path, const Schema& schema, const ColumnNames& names,
                                     const ReadOptions& options) {
  const bool needs_table = !schema.features.empty();
  std::optional<BinaryFile> binary;
  std::unique_ptr<InputFiles> text;
  if (is_binary_file(path)) {
    binary.emplace(path);
  } else {
    text = std::make_unique<InputFiles>(std::vector{path}, options);
  }
  if (binary ? !binary->is_table() : !text->holds_table(needs_table)) {
    if (needs_table) {
      throw InputError(fmt::format(
          "{}: this is LIBSVM, but the model was fitted to a table with named columns", display_name(path)));
    }
    return std::make_unique<LibsvmStream>(
        binary ? open_entries(std::move(*binary), options) : open_entries(std::move(text)), names);
  }
  Schema table = needs_table ? schema : numeric_schema(schema, names, display_name(path));
  const std::vector<WantedColumn> wanted = columns_to_predict_from(table);
  auto source = binary ? open_columns(std::move(*binary), options, table, wanted)
                       : open_columns(std::move(text), table, wanted);
  return std::make_unique<TableStream>(std::move(source), std::move(table));
}

}  // namespace svrsqp::data
