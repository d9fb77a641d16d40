#include "data/assembly.hpp"

#include <mutex>
#include <numeric>
#include <utility>

#include "data/lanes.hpp"

namespace svrsqp::data {
namespace {

using Storage = Dataset::Storage;

constexpr double most_bytes_in_flight = 128 << 20;

Index stored_values(const Storage& storage, PieceSize size) {
  if (storage.layout == Layout::dense) return size.rows * storage.rows.columns;
  return storage.layout == Layout::sparse ? size.entries : 0;
}

double bytes_in_memory(const Outline& outline, PieceSize size) {
  const Storage& storage = outline.storage;
  Index per_row = 8 + (outline.has_weights ? 8 : 0) + (outline.has_offsets ? 8 : 0);
  for (const Column& column : storage.extras.columns) per_row += column.levels.empty() ? 8 : 4;
  if (storage.coded) per_row += 8 * storage.coded->stride;
  const auto rows = static_cast<double>(size.rows);
  const auto entries = static_cast<double>(size.entries);
  const double bytes = rows * static_cast<double>(per_row);
  if (storage.layout == Layout::dense) return bytes + (8 * rows * static_cast<double>(storage.rows.columns));
  if (storage.layout == Layout::sparse) return bytes + (8 * rows) + (12 * entries);
  return bytes + (24 * rows) + (6 * entries);  // With phrases
}

void make_room(const Outline& outline, PieceSize size, Detail detail, PlacedRows& rows) {
  const auto size_for_rows = [&](Vector& vector) {
    if (vector.size() == size.rows) return;
    vector.resize(size.rows);
    prefer_huge_pages(vector.data(), size.rows * sizeof(double));
  };
  size_for_rows(rows.targets);
  if (outline.has_weights) size_for_rows(rows.weights);
  if (outline.has_offsets) size_for_rows(rows.offsets);
  if (detail == Detail::targets) return;

  const Storage& storage = outline.storage;
  rows.values.make_room(stored_values(storage, size));
  if (storage.layout != Layout::dense) {
    rows.starts.make_room(size.rows + 1);
    rows.starts.data()[0] = 0;
    rows.indices.make_room(size.entries);
  }
  if (storage.coded) rows.records.make_room(size.rows * storage.coded->stride);
  if (detail == Detail::rows) return;

  const auto size_column = [&](auto& values) {
    reserve_large(values, size.rows);
    values.resize(size.rows);
  };
  rows.columns.resize(storage.extras.columns.size());
  for (std::size_t k = 0; k < rows.columns.size(); ++k) {
    storage.extras.columns[k].levels.empty() ? size_column(rows.columns[k].numbers)
                                             : size_column(rows.columns[k].codes);
  }
}

/// Lends the rows to the storage, or takes them back.
void exchange_rows(PlacedRows& rows, PieceSize size, Detail detail, Storage& storage) {
  storage.targets.swap(rows.targets);
  storage.extras.weights.swap(rows.weights);
  storage.extras.offsets.swap(rows.offsets);
  storage.rows = {.columns = storage.rows.columns};
  if (detail == Detail::targets) return;
  storage.rows.values = std::span(rows.values.data(), stored_values(storage, size));
  if (storage.layout != Layout::dense) {
    storage.rows.starts = std::span(rows.starts.data(), size.rows + 1);
    storage.rows.indices = std::span(rows.indices.data(), size.entries);
  }
  for (std::size_t k = 0; detail == Detail::columns && k < rows.columns.size(); ++k) {
    storage.extras.columns[k].numbers.swap(rows.columns[k].numbers);
    storage.extras.columns[k].codes.swap(rows.columns[k].codes);
  }
}

void load_all(Outline& outline, PieceSize size) {
  const auto rows = std::make_shared<PlacedRows>();
  make_room(outline, size, Detail::columns, *rows);
  const auto lanes = static_cast<int>(outline.lane_entries.size());
  std::vector<RowCursor> cursors(lanes);
  for (int lane = 1; lane < lanes; ++lane) {
    cursors[lane] = {cursors[lane - 1].row, cursors[lane - 1].entry + outline.lane_entries[lane - 1]};
    for (const std::size_t piece : pieces_of_lane(lane - 1, lanes, outline.pieces.size()))
      cursors[lane].row += outline.pieces[piece].rows;
  }
  for_each_lane(lanes, [&](int lane) {
    const Placer place = outline.make_placer();
    RowCursor cursor = cursors[lane];  // Its own, so that threads share no cache line
    for (const std::size_t piece : pieces_of_lane(lane, lanes, outline.pieces.size()))
      place(piece, Detail::columns, *rows, cursor);
    cursors[lane] = std::move(cursor);
  });

  Storage& storage = outline.storage;
  for (const RowCursor& cursor : cursors) storage.origins.append(cursor.origins, 0, cursor.origins.rows());
  exchange_rows(*rows, size, Detail::columns, storage);
  storage.rows.owner = rows;
  if (storage.coded) {
    storage.coded->records = std::span(rows->records.data(), size.rows * storage.coded->stride);
  } else if (storage.layout == Layout::pattern) {
    storage.phrases = spell_with_phrases(storage.rows);
  }
}

/// Reads pieces for each visit, as many at a time as there are threads.
class PieceStream {
 public:
  explicit PieceStream(Outline outline) : outline_(std::move(outline)) {
    outline_.storage.coded.reset();
    double largest = 1;
    for (std::size_t piece = 0; piece < outline_.pieces.size(); ++piece) {
      if (outline_.pieces[piece].rows > 0) pieces_.push_back(piece);
      largest = std::max(largest, bytes_in_memory(outline_, outline_.pieces[piece]));
    }
    const auto affordable = static_cast<std::size_t>(most_bytes_in_flight / largest);
    slots_ = std::clamp<std::size_t>(affordable, 1, outline_.lane_entries.size());
  }

  void visit_all(Detail detail, const PieceVisitor& visit) {
    std::unique_ptr<Desk> desk = take_desk();
    Storage& storage = *desk->storage;
    const Dataset piece(desk->storage);
    for (std::size_t first = 0; first < pieces_.size(); first += slots_) {
      const auto count = static_cast<int>(std::min(slots_, pieces_.size() - first));
      for_each_lane(count, [&](int k) { fill(desk->slots[k], pieces_[first + k], detail); });
      for (Slot& slot : std::span(desk->slots).first(count)) {
        const PieceSize size{slot.cursor.row, slot.cursor.entry};
        storage.origins = std::move(slot.cursor.origins);
        exchange_rows(slot.rows, size, detail, storage);
        visit(piece);
        exchange_rows(slot.rows, size, detail, storage);
      }
    }
    const std::scoped_lock lock(mutex_);
    spare_ = std::move(desk);
  }

 private:
  struct alignas(64) Slot {
    Placer place;
    PlacedRows rows{};
    RowCursor cursor{};
  };

  /// What a pass needs. It is kept for the next, and passes that overlap have one each.
  struct Desk {
    std::shared_ptr<Storage> storage;
    std::vector<Slot> slots{};
  };

  std::unique_ptr<Desk> take_desk() {
    if (const std::scoped_lock lock(mutex_); spare_) return std::move(spare_);
    auto desk = std::make_unique<Desk>(Desk{std::make_shared<Storage>(outline_.storage)});
    while (desk->slots.size() < slots_) desk->slots.push_back({outline_.make_placer()});
    return desk;
  }

  void fill(Slot& slot, std::size_t piece, Detail detail) const {
    make_room(outline_, outline_.pieces[piece], detail, slot.rows);
    slot.cursor = {};
    slot.place(piece, detail, slot.rows, slot.cursor);
  }

  Outline outline_;
  std::vector<std::size_t> pieces_;  // Those with rows
  std::size_t slots_ = 1;
  std::mutex mutex_;
  std::unique_ptr<Desk> spare_;
};

/// A data set that is not whole, with the columns of `like`.
Dataset divide(const Storage& like, const distributed::Ranks& ranks, PieceSize own, Division division) {
  const auto storage = std::make_shared<Storage>();
  storage->layout = like.layout;
  storage->rows.columns = like.rows.columns;
  storage->names = like.names;
  storage->extras.schema = like.extras.schema;
  for (const Column& column : like.extras.columns)
    storage->extras.columns.push_back({.name = column.name, .levels = column.levels});
  storage->summary = like.summary;
  storage->column_magnitudes = like.column_magnitudes;
  storage->columns_not_kept = like.columns_not_kept;
  division.ranks = ranks;
  division.rows = ranks.sum(own.rows);
  division.entries =
      like.layout == Layout::dense ? division.rows * like.rows.columns : ranks.sum(own.entries);
  division.own_rows = own.rows;
  division.first_row = ranks.sum_before(own.rows);
  storage->division = std::move(division);
  return Dataset(storage);
}

}  // namespace

Dataset assemble(Outline outline, const distributed::Ranks& ranks, std::optional<std::int64_t> memory) {
  PieceSize own{.entries = std::reduce(outline.lane_entries.begin(), outline.lane_entries.end())};
  for (const PieceSize& piece : outline.pieces) own.rows += piece.rows;
  const std::int64_t limit = memory.value_or(0);
  if (ranks.any(memory && bytes_in_memory(outline, own) > static_cast<double>(limit))) {
    const Storage like = outline.storage;
    const auto stream = std::make_shared<PieceStream>(std::move(outline));
    const auto visit_all = [stream](Detail detail, const PieceVisitor& visit) {
      stream->visit_all(detail, visit);
    };
    return divide(like, ranks, own, {.is_streamed = true, .memory = limit, .for_each_piece = visit_all});
  }
  ranks.together([&] {
    if (own.rows > 0) load_all(outline, own);
  });
  return join_ranks(std::move(outline.storage), ranks);
}

Dataset join_ranks(Storage own, const distributed::Ranks& ranks) {
  Dataset piece(std::make_shared<const Storage>(std::move(own)));
  if (ranks.is_alone()) return piece;
  const auto visit_own = [piece](Detail /*detail*/, const PieceVisitor& visit) {
    if (piece.rows() > 0) visit(piece);
  };
  return divide(piece.storage(), ranks, {piece.rows(), piece.stored_entries()},
                {.for_each_piece = visit_own});
}

}  // namespace svrsqp::data
