#include "data/table/read_tables.hpp"

#include <algorithm>

#include "data/archive.hpp"
#include "data/shares.hpp"
#include "data/table/column_census.hpp"
#include "data/table/make_dataset.hpp"

namespace svrsqp::data {
namespace {

struct TableFindings {
  std::vector<ColumnTally> tallies{};
  std::vector<std::string> warnings{};
  std::vector<DecimalMark> first_decimals{};  // As the share left them in its first file
  std::vector<DecimalMark> last_decimals{};   // And in its last, if that is another

  static void fields(auto& self, auto& archive) {
    archive(self.tallies, self.warnings, self.first_decimals, self.last_decimals);
  }
};

/// Whether rows that left the mark `later` were read as they would have been after rows that left `earlier`.
bool can_follow(const DecimalMark& earlier, const DecimalMark& later) {
  if (earlier.mark != 0 && later.mark != 0 && earlier.mark != later.mark) return false;
  if (earlier.came_late) return later.came_late || later.mark == 0;
  return earlier.mark == 0 || !later.came_late;
}

class TableShares final : public ShareReader {
 public:
  explicit TableShares(InputFiles& files)
      : opener_(files), census_(start_census(opener_.heading(), files.options().roles)) {}

  void prepare(int lanes) override { lanes_.resize(lanes); }

  std::string read(int lane, InputFiles& files, bool informed) override {
    lanes_[lane] = {};
    Lane own{.columns = start_columns(files.bytes(), informed)};
    TableFindings findings;
    do {
      TableReader reader = opener_.open(files);
      if (files.has_start()) {
        std::ranges::copy(reader.layout().warnings, std::back_inserter(findings.warnings));
      } else if (informed) {
        reader.set_decimals(decimals_);
      }
      reader.attach(own.columns);
      files.leave_rows(reader.read(own.origins));
      (findings.first_decimals.empty() ? findings.first_decimals : findings.last_decimals) =
          reader.layout().decimals;
    } while (files.open_next());
    for (ColumnReader& column : own.columns) findings.tallies.push_back(column.finish());
    lanes_[lane] = std::move(own);
    return pack(findings);
  }

  bool add(std::string_view bytes, const Joint& joint) override {
    auto findings = unpack<TableFindings>(bytes);
    if (!std::ranges::equal(census_, findings.tallies, &ColumnCensus::admits)) return false;
    if (joint.is_inside_file && !std::ranges::equal(decimals_, findings.first_decimals, can_follow))
      return false;

    carry_decimals(findings, joint.is_inside_file);
    std::ranges::move(findings.warnings, std::back_inserter(warnings_));
    for (std::size_t k = 0; k < census_.size(); ++k) {
      findings.tallies[k].move_places(
          [&](Place& place) { place.line += place.file == joint.file ? joint.line_shift : 0; });
      CodeBook book = census_[k].add(std::move(findings.tallies[k]));
      if (joint.lane) lanes_[*joint.lane].books.push_back(std::move(book));
    }
    if (joint.lane) lanes_[*joint.lane].origins.shift_first_file(joint.line_shift);
    return true;
  }

  Table settle(const std::vector<std::string>& paths) {
    std::vector<std::string> files(paths.size());
    std::ranges::transform(paths, files.begin(), display_name);
    return settle_table(census_, opener_.heading(), files, std::move(warnings_));
  }

  /// Once the table is settled.
  std::vector<TablePiece> pieces() {
    std::vector<TablePiece> pieces;
    for (Lane& lane : lanes_) {
      TablePiece& piece =
          pieces.emplace_back(TablePiece{.end = lane.origins.rows(), .origins = &lane.origins});
      for (std::size_t k = 0; k < census_.size(); ++k) {
        census_[k].complete(lane.books[k]);
        piece.columns.push_back(view_of(lane.columns[k].rows(), &lane.books[k]));
      }
      piece.release = [&lane](Index first, Index end) {
        for (ColumnReader& column : lane.columns) release_rows(column.rows(), first, end);
      };
    }
    return pieces;
  }

 private:
  struct Lane {
    std::vector<ColumnReader> columns{};
    std::vector<CodeBook> books{};
    RowOrigins origins{};
  };

  std::vector<ColumnReader> start_columns(std::int64_t bytes, bool informed) const {
    // Pages that are reserved but never written cost nothing.
    constexpr std::int64_t most_bytes = std::int64_t{1} << 30;
    const Index expected_rows =
        std::min(bytes, most_bytes) / static_cast<Index>(opener_.bytes_per_row()) * 9 / 8;
    std::vector<ColumnReader> columns;
    columns.reserve(census_.size());
    for (const ColumnCensus& column : census_) {
      columns.emplace_back(column.name(), column.rule(), expected_rows);
      if (informed) columns.back().follow(column.tally());
    }
    return columns;
  }

  void carry_decimals(TableFindings& findings, bool is_inside_file) {
    if (!findings.last_decimals.empty() || !is_inside_file) {
      decimals_ =
          std::move(findings.last_decimals.empty() ? findings.first_decimals : findings.last_decimals);
      return;
    }
    for (std::size_t k = 0; k < decimals_.size(); ++k) {
      if (decimals_[k].mark == 0) decimals_[k].mark = findings.first_decimals[k].mark;
      if (findings.first_decimals[k].came_late) decimals_[k].came_late = true;
    }
  }

  TableOpener opener_;
  std::vector<ColumnCensus> census_;
  std::vector<std::string> warnings_;
  std::vector<DecimalMark> decimals_;  // Where the shares so far end
  std::vector<Lane> lanes_;
};

}  // namespace

Dataset read_tables(InputFiles& files, const distributed::Ranks& ranks, int threads) {
  std::unique_ptr<TableShares> shares;
  ranks.together([&] { shares = std::make_unique<TableShares>(files); });
  read_shares(files, ranks, threads, *shares);
  Table table;
  ranks.together([&] { table = shares->settle(files.paths()); });
  const std::vector<TablePiece> pieces = shares->pieces();
  return assemble(
      outline_table(std::move(table), pieces_in_memory(pieces), files.options().roles, ranks, threads),
      ranks);
}

}  // namespace svrsqp::data
