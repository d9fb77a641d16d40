#include <algorithm>
#include <set>

#include "data/libsvm.hpp"
#include "data/row_sources.hpp"
#include "data/table/table_reader.hpp"

namespace svrsqp::data {
namespace {

class TextEntries final : public EntrySource {
 public:
  explicit TextEntries(std::unique_ptr<InputFiles> files) : files_(std::move(files)) {}

  bool next(RowOrigins& origins) override {
    LineReader& lines = files_->lines();
    if (!parser_.next_row(lines)) {
      if (!has_rows_) reject_empty(lines);
      return false;
    }
    has_rows_ = true;
    if (origins.rows() == 0) origins.start_file(lines.name());
    origins.add_rows(lines.line_number());
    return true;
  }

  double label() const override { return parser_.label(); }
  std::span<const Entry> entries() const override { return parser_.entries(); }

 private:
  std::unique_ptr<InputFiles> files_;
  LibsvmParser parser_{std::nullopt};
  bool has_rows_ = false;
};

Expectation expectation_of(const Schema& schema) {
  Expectation expected{
      {schema.target, schema.weights, schema.offset, schema.exposure}, schema.columns, schema.target};
  for (const Feature& feature : schema.features) expected.names.push_back(feature.name);
  return expected;
}

class TextColumns final : public ColumnSource {
 public:
  TextColumns(std::unique_ptr<InputFiles> files, const Schema& schema, std::vector<WantedColumn> wanted)
      : files_(std::move(files)),
        reader_(files_->lines(),
                detect_layout(files_->lines(), files_->options().format, expectation_of(schema))),
        wanted_(std::move(wanted)),
        warnings_(reader_.layout().warnings) {
    std::erase_if(wanted_, [&](const WantedColumn& column) {
      return column.is_optional && std::ranges::count(reader_.layout().names, column.name) != 1;
    });
  }

  std::vector<Column> next(RowOrigins& origins) override {
    constexpr Index most_rows = 8192;
    constexpr std::size_t most_text = std::size_t{4} << 20;
    std::vector<ColumnReader> readers;
    readers.reserve(wanted_.size());
    for (const WantedColumn& column : wanted_) readers.emplace_back(column.name, column.rule);
    reader_.attach(readers);
    if (reader_.read(origins, most_rows, most_text) == 0) {
      if (!has_rows_) reject_empty(files_->lines());
      return {};
    }
    has_rows_ = true;
    std::vector<Column> columns;
    columns.reserve(readers.size());
    for (ColumnReader& reader : readers) columns.push_back(finish(reader));
    return columns;
  }

  std::vector<std::string> warnings() const override { return warnings_; }

 private:
  Column finish(ColumnReader& reader) {
    const ColumnTally tally = reader.finish();
    const ColumnRule rule = reader.rule();
    std::vector<std::string> warnings;
    if (!rule.lenient) {
      tally.review(reader.name(), rule.kind, rule.kind == ColumnRule::Kind::text,
                   std::array{files_->lines().name()}, warnings);
    }
    if (!warnings.empty() && warned_.insert(reader.name()).second) warnings_.push_back(warnings.front());
    Column column = std::move(reader.rows());
    for (const Spelling& spelling : tally.spellings) column.levels.push_back(spelling.level());
    return column;
  }

  std::unique_ptr<InputFiles> files_;
  TableReader reader_;
  std::vector<WantedColumn> wanted_;
  std::vector<std::string> warnings_;
  std::set<std::string> warned_;  // Columns
  bool has_rows_ = false;
};

}  // namespace

std::unique_ptr<EntrySource> open_entries(std::unique_ptr<InputFiles> files) {
  return std::make_unique<TextEntries>(std::move(files));
}

std::unique_ptr<ColumnSource> open_columns(std::unique_ptr<InputFiles> files, const Schema& schema,
                                           std::vector<WantedColumn> wanted) {
  return std::make_unique<TextColumns>(std::move(files), schema, std::move(wanted));
}

}  // namespace svrsqp::data
