#include <fmt/format.h>

#include <algorithm>

#include "data/binary/share.hpp"
#include "data/binary/table_block.hpp"
#include "data/file_source.hpp"
#include "data/table/column_census.hpp"
#include "data/table/make_dataset.hpp"

namespace svrsqp::data {
namespace {

/// Where one file keeps a column of the table, and what its codes mean there.
struct StoredColumn {
  std::size_t position = 0;
  CodeBook book{};
};

struct ColumnMap {
  std::vector<std::vector<StoredColumn>> by_file{};
  std::vector<std::size_t> kept{};
};

std::vector<StoredColumn> add_to_census(const BinaryFile& file, std::size_t earlier_sources,
                                        std::span<ColumnCensus> census) {
  const BinaryIndex& index = file.index();
  std::vector<std::string> names;
  for (const std::size_t k : index.heading.columns_read()) names.push_back(index.heading.names[k]);
  const NameIndex stored(names);
  std::vector<StoredColumn> columns;
  for (ColumnCensus& column : census) {
    const std::size_t position = stored.position(column.name());
    ColumnTally tally = index.tallies[position];
    if (!column.admits(tally)) {
      if (!column.rule().lenient) file.fail(storage_fault(column.name(), tally));
      tally = {.form = ColumnTally::Form::given_up};
    }
    tally.move_places([&](Place& place) { place.file += earlier_sources; });
    columns.push_back({position, column.add(std::move(tally))});
  }
  return columns;
}

// The order of the files must not matter, so those with no roles take the others'.
ColumnRoles common_roles(const BinaryShare& share, const ColumnRoles& asked) {
  const BinaryFile* earlier = nullptr;
  ColumnRoles roles = asked;
  for (const BinaryFile& file : share.files) {
    if (file.index().stored.is_empty()) continue;
    const ColumnRoles own = file.index().stored.with(asked);
    if (earlier == nullptr) {
      earlier = &file;
      roles = own;
    } else if (const char* flag = differing_role(roles, own)) {
      file.fail(
          fmt::format("this and {} were converted with different {}; give it here, or convert them alike",
                      display_name(earlier->path()), flag));
    }
  }
  return roles;
}

Table settle_files(const BinaryShare& share, const ReadOptions& options, ColumnMap& map) {
  const BinaryFile& first = share.files.front();
  const TableHeading& heading = first.index().heading;
  if (!options.format.columns.empty() && options.format.columns != heading.names)
    first.fail("the columns of a binary file have their names; give --columns to `svrsqp convert`");
  if (const std::string fault = heading.fault(options); !fault.empty()) first.fail(fault);

  std::vector<ColumnCensus> census = start_census(heading, options.roles);
  std::vector<std::string> sources;
  std::vector<std::string> warnings;
  for (const BinaryFile& file : share.files) {
    if (const std::string fault = heading.mismatch(file.index().heading.names); !fault.empty())
      file.fail(fault);
    map.by_file.push_back(add_to_census(file, sources.size(), census));
    std::ranges::copy(file.index().sources, std::back_inserter(sources));
    std::ranges::copy(file.index().warnings, std::back_inserter(warnings));
  }
  Table table = settle_table(census, heading, sources, std::move(warnings));
  table.first_file = display_name(first.path());
  for (std::size_t k = 0; k < census.size(); ++k) {
    if (!table.columns[k].is_kept) continue;
    map.kept.push_back(k);
    for (std::vector<StoredColumn>& columns : map.by_file) census[k].complete(columns[k].book);
  }
  return table;
}

class SliceLoader {
 public:
  SliceLoader(std::shared_ptr<const BinaryShare> share, std::shared_ptr<const ColumnMap> map)
      : share_(std::move(share)), map_(std::move(map)) {}

  /// The census wants all columns, and checks their values. Later passes rely on the checksums.
  const TablePiece& load(std::size_t piece, std::span<const std::size_t> wanted) {
    const bool is_census = wanted.empty();
    if (is_census) wanted = map_->kept;
    const Slice& slice = share_->slices[piece];
    const BinaryFile& file = share_->files[slice.file];
    const std::vector<StoredColumn>& columns = map_->by_file[slice.file];
    std::vector<bool> segments(file.index().segments());
    for (const std::size_t k : wanted) segments[segment_of_column(columns[k].position)] = true;
    piece_ = {slice.first, slice.end, std::vector<PieceColumn>(columns.size()), &reader_.origins()};
    file.checking(slice.block, [&] {
      reader_.read(file, slice.block, segments);
      for (const std::size_t k : wanted) {
        PieceColumn& column = piece_.columns[k] = view_column(reader_, columns[k].position);
        column.book = &columns[k].book;
        if (is_census) validate_column(column, reader_.rows(), file.index().tallies[columns[k].position]);
      }
    });
    share_->count_as_read(slice);
    return piece_;
  }

 private:
  std::shared_ptr<const BinaryShare> share_;
  std::shared_ptr<const ColumnMap> map_;
  BlockReader reader_;
  TablePiece piece_;
};

}  // namespace

Outline outline_binary_table(const std::shared_ptr<const BinaryShare>& share, const ReadOptions& options,
                             const distributed::Ranks& ranks, int threads) {
  ReadOptions all = options;
  const auto map = std::make_shared<ColumnMap>();
  Table table;
  ranks.together([&] {
    all.roles = common_roles(*share, options.roles);
    table = settle_files(*share, all, *map);
  });
  const auto make_loader = [share, map]() -> PieceLoader {
    return std::bind_front(&SliceLoader::load, std::make_shared<SliceLoader>(share, map));
  };
  return outline_table(std::move(table), {share->slices.size(), make_loader}, all.roles, ranks, threads);
}

}  // namespace svrsqp::data
