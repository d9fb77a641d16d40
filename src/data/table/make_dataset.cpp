#include "data/table/make_dataset.hpp"

#include <algorithm>
#include <cmath>
#include <svrsqp/table.hpp>

#include "data/archive.hpp"
#include "data/columns.hpp"
#include "data/lanes.hpp"
#include "data/table/levels.hpp"
#include "data/table/table_plan.hpp"
#include "data/threads.hpp"

namespace svrsqp {
namespace data {
namespace {

/// Makes a column in memory numeric or text, and moves its levels out.
TableColumn settle_kind(Column& column, ColumnUse use) {
  if (use.role != ColumnUse::Role::modifier && (use.categorical || is_text(column))) {
    make_levels(column);
  } else if (use.role != ColumnUse::Role::ignored) {
    make_numbers(column, {});
  }
  const bool is_empty = is_text(column)
                            ? column.levels.empty()
                            : std::ranges::all_of(column.numbers, [](double x) { return std::isnan(x); });
  return {.name = column.name,
          .use = use,
          .is_text = is_text(column),
          .is_empty = is_empty,
          .levels = std::move(column.levels)};
}

}  // namespace

Outline outline_table(Table table, const TablePieces& pieces, const ColumnRoles& roles,
                      const distributed::Ranks& ranks, int threads) {
  ignore_empty_features(table);
  find_total_labels(table);
  const RoleColumns role_columns(table, roles);
  Outline outline;
  outline.has_weights = !roles.weights.empty();
  outline.has_offsets = !roles.offset.empty() || !roles.exposure.empty();
  outline.pieces.resize(pieces.count);

  const int lanes = count_lanes(pieces.count, threads);
  std::vector<RowCensus> by_lane(lanes);
  RowCensus own = RowCensus::blank(table);
  ranks.together([&] {
    for_each_lane(lanes, [&](int lane) {
      const PieceLoader load = pieces.make_loader();
      RowCensus census = RowCensus::blank(table);
      for (const std::size_t piece : pieces_of_lane(lane, lanes, pieces.count))
        outline.pieces[piece].rows = census.count(load(piece, {}), table, role_columns);
      by_lane[lane] = std::move(census);
    });
    for (const RowCensus& census : by_lane) own.add(census);
  });
  RowCensus all = RowCensus::blank(table);
  for (const std::string& bytes : ranks.gather(pack(own))) all.add(unpack<RowCensus>(bytes));

  std::shared_ptr<const TablePlan> plan;
  ranks.together(
      [&] { plan = std::make_shared<const TablePlan>(std::move(table), all, roles, outline.storage); });
  for (PieceSize& piece : outline.pieces) piece.entries = piece.rows * plan->most_entries_per_row();
  for (const RowCensus& census : by_lane) outline.lane_entries.push_back(plan->entries(census));
  outline.make_placer = [plan, make_loader = pieces.make_loader]() -> Placer {
    return
        [plan, load = make_loader()](std::size_t piece, Detail detail, PlacedRows& rows, RowCursor& cursor) {
          plan->place(load(piece, plan->columns_for(detail)), detail, rows, cursor);
        };
  };
  return outline;
}

TablePieces pieces_in_memory(const std::vector<TablePiece>& pieces) {
  const auto load = [&pieces](std::size_t piece,
                              std::span<const std::size_t> /*wanted*/) -> const TablePiece& {
    return pieces[piece];
  };
  return {pieces.size(), [load] { return PieceLoader(load); }};
}

}  // namespace data

Dataset make_dataset(std::vector<Column> columns, const ColumnRoles& roles) {
  data::require_table(columns);
  data::Table table;
  for (const Column& column : columns) table.names.push_back(column.name);
  if (const std::string fault = data::role_fault(table.names, roles); !fault.empty()) table.fail(fault);
  const std::vector<data::ColumnUse> uses = data::column_uses(table.names, roles);
  for (std::size_t k = 0; k < columns.size(); ++k)
    table.columns.push_back(data::settle_kind(columns[k], uses[k]));

  constexpr Index cells_per_thread = 100'000;
  const Index rows = data::length(columns.front());
  const int threads = data::granted_threads(rows * std::ssize(columns) / cells_per_thread);
  const data::RowOrigins origins;
  std::vector<data::TablePiece> pieces;
  for (int k = 0; k < threads; ++k) {
    pieces.push_back(data::piece_of(columns, rows * k / threads, rows * (k + 1) / threads, origins));
    pieces.back().release = [&columns](Index first, Index end) {
      for (Column& column : columns) data::release_rows(column, first, end);
    };
  }
  return data::assemble(
      data::outline_table(std::move(table), data::pieces_in_memory(pieces), roles, {}, threads), {});
}

}  // namespace svrsqp
