#pragma once

#include <string>
#include <vector>

#include "data/table/table.hpp"
#include "data/table/totals.hpp"
#include "data/value_scans.hpp"

// The second half of a table's census: which rows are complete, and what those hold.
namespace svrsqp::data {

/// The positions of the columns with these roles, where there is one.
struct RoleColumns {
  RoleColumns(const Table& table, const ColumnRoles& roles);

  std::size_t target = 0;
  std::optional<std::size_t> weights;
  std::optional<std::size_t> offset;
  std::optional<std::size_t> exposure;
};

struct ColumnCount {
  bool has_gaps = false;            ///< That make rows incomplete
  std::vector<Index> level_rows{};  ///< For text, with the missing level first
  ValueStatistics numbers{};        ///< For numbers that are not ignored

  static void fields(auto& self, auto& archive) { archive(self.has_gaps, self.level_rows, self.numbers); }
};

struct RowCensus {
  Index rows = 0;
  Index complete_rows = 0;
  std::vector<ColumnCount> columns{};
  Uniformity uniformity{};  ///< Of the numeric features
  TotalCandidates totals{};

  /// The first fault of each kind, with its place, or else empty.
  std::string missing_value{};
  std::string bad_weight{};
  std::string bad_exposure{};

  static RowCensus blank(const Table& table);

  /// Returns the piece's complete rows.
  Index count(const TablePiece& piece, const Table& table, const RoleColumns& roles);

  /// Adds that of later rows.
  void add(const RowCensus& later);

  static void fields(auto& self, auto& archive) {
    archive(self.rows, self.complete_rows, self.columns, self.uniformity, self.totals, self.missing_value,
            self.bad_weight, self.bad_exposure);
  }
};

std::string exposure_fault(const std::string& column, double exposure);

}  // namespace svrsqp::data
