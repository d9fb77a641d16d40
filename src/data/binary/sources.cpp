#include <algorithm>

#include "data/binary/libsvm_block.hpp"
#include "data/binary/table_block.hpp"
#include "data/columns.hpp"
#include "data/row_sources.hpp"

namespace svrsqp::data {
namespace {

/// Goes through a file's blocks in order.
class BlockWalk {
 public:
  BlockWalk(BinaryFile file, const ReadOptions& options)
      : file_(std::move(file)), progress_(options, file_.offset(file_.index().blocks.size())) {}

  const BinaryFile& file() const { return file_; }
  BlockReader& reader() { return reader_; }

  /// Calls read(block) for the next, or returns false at the end.
  bool step(const auto& read) {
    if (next_ == file_.index().blocks.size()) return false;
    file_.checking(next_, [&] { read(next_); });
    progress_.add(file_.index().blocks[next_++].bytes);
    return true;
  }

 private:
  BinaryFile file_;
  ReadProgress progress_;
  BlockReader reader_;
  std::size_t next_ = 0;
};

class BinaryEntries final : public EntrySource {
 public:
  BinaryEntries(BinaryFile file, const ReadOptions& options) : walk_(std::move(file), options) {}

  bool next(RowOrigins& origins) override {
    const auto read = [&](std::size_t block) {
      block_.emplace(walk_.reader(), walk_.file(), block, true).validate(walk_.file().index().range);
      row_ = 0;
    };
    if (row_ == walk_.reader().rows() && !walk_.step(read)) return false;
    if (!block_) return false;
    label_ = block_->label(row_);
    entries_.clear();
    block_->for_each_entry(row_, row_ + 1, [&](Index /*row*/, Index index, double value) {
      entries_.push_back({static_cast<std::int32_t>(index - 1), value});
    });
    origins.append(walk_.reader().origins(), row_, row_ + 1);
    ++row_;
    return true;
  }

  double label() const override { return label_; }
  std::span<const Entry> entries() const override { return entries_; }

 private:
  BlockWalk walk_;
  std::optional<LibsvmBlock> block_;
  Index row_ = 0;  // The next one
  double label_ = 0;
  std::vector<Entry> entries_;
};

/// The heading with the names that a text file of the same columns would be given.
TableHeading name_columns(TableHeading heading, const FileFormat& format, const Schema& schema) {
  std::vector<std::string> names = format.columns;
  if (names.empty() && !heading.is_named) {
    names = schema.columns;
    if (names.size() > heading.names.size()) std::erase(names, schema.target);
  }
  // Columns that shared a name were not stored, so they cannot be told apart now.
  const TableHeading renamed{.names = names};
  if (names.size() == heading.names.size() && renamed.columns_read() == heading.columns_read())
    heading.names = std::move(names);
  return heading;
}

Column decode_column(const PieceColumn& stored, Index rows, const ColumnTally& tally, bool as_text) {
  Column column;
  if (stored.width == sizeof(double)) {
    const auto* numbers = static_cast<const double*>(stored.values);
    column.numbers.assign(numbers, numbers + rows);
    return column;
  }
  std::vector<std::int32_t> levels(as_text ? tally.spellings.size() : 0, -1);  // Of the codes in use
  stored.with_codes([&](const auto* codes) {
    for (const auto code : std::span(codes, rows)) {
      if (!as_text) {
        column.numbers.push_back(tally.spellings[code].value);
        continue;
      }
      if (levels[code] < 0) {
        levels[code] = static_cast<std::int32_t>(column.levels.size());
        column.levels.push_back(tally.spellings[code].level());
      }
      column.codes.push_back(levels[code]);
    }
  });
  return column;
}

class BinaryColumns final : public ColumnSource {
 public:
  BinaryColumns(BinaryFile file, const ReadOptions& options, const Schema& schema,
                std::span<const WantedColumn> wanted)
      : walk_(std::move(file), options),
        segments_(walk_.file().index().segments()),
        warnings_(walk_.file().index().warnings) {
    const TableHeading heading = name_columns(walk_.file().index().heading, options.format, schema);
    if (options.format.columns.empty() && heading.names != walk_.file().index().heading.names)
      warnings_.push_back(assumed_names_warning(display_name(walk_.file().path()), heading.names));
    const std::vector<std::size_t> stored = heading.columns_read();
    const NameIndex names(heading.names);
    for (const WantedColumn& column : wanted) {
      if (const std::string fault = names.fault(column.name); fault.empty()) {
        choose(column, std::ranges::lower_bound(stored, names.position(column.name)) - stored.begin());
      } else if (!column.is_optional) {
        walk_.file().fail(fault);
      }
    }
  }

  std::vector<Column> next(RowOrigins& origins) override {
    std::vector<Column> columns;
    walk_.step([&](std::size_t block) {
      BlockReader& reader = walk_.reader();
      reader.read(walk_.file(), block, segments_);
      for (const auto& [name, position, as_text] : chosen_) {
        const ColumnTally& tally = walk_.file().index().tallies[position];
        const PieceColumn stored = view_column(reader, position);
        validate_column(stored, reader.rows(), tally);
        columns.emplace_back(decode_column(stored, reader.rows(), tally, as_text)).name = name;
      }
      origins = reader.origins();
    });
    return columns;
  }

  std::vector<std::string> warnings() const override { return warnings_; }

 private:
  struct Chosen {
    std::string name;
    std::size_t position = 0;
    bool as_text = false;
  };

  /// Numbers can stand for levels, unless words among them were lost.
  void choose(const WantedColumn& column, std::size_t position) {
    const BinaryIndex& index = walk_.file().index();
    const ColumnTally& tally = index.tallies[position];
    const bool as_text = column.rule.kind == ColumnRule::Kind::text || tally.holds_truth_values();
    const bool lost_words = as_text && tally.form == ColumnTally::Form::parsed && tally.stray;
    if (tally.form == ColumnTally::Form::given_up || lost_words) {
      if (!column.is_optional) walk_.file().fail(storage_fault(column.name, tally));
      if (!lost_words) return;
    }
    if (!column.rule.lenient) tally.review(column.name, column.rule.kind, as_text, index.sources, warnings_);
    chosen_.push_back({column.name, position, as_text});
    segments_[segment_of_column(position)] = true;
  }

  BlockWalk walk_;
  std::vector<bool> segments_;
  std::vector<Chosen> chosen_;
  std::vector<std::string> warnings_;
};

}  // namespace

std::unique_ptr<EntrySource> open_entries(BinaryFile file, const ReadOptions& options) {
  return std::make_unique<BinaryEntries>(std::move(file), options);
}

std::unique_ptr<ColumnSource> open_columns(BinaryFile file, const ReadOptions& options, const Schema& schema,
                                           std::span<const WantedColumn> wanted) {
  return std::make_unique<BinaryColumns>(std::move(file), options, schema, wanted);
}

}  // namespace svrsqp::data
