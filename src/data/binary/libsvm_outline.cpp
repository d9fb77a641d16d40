#include <algorithm>
#include <cmath>

#include "data/binary/libsvm_block.hpp"
#include "data/binary/share.hpp"
#include "data/file_source.hpp"
#include "data/lanes.hpp"
#include "data/read_libsvm.hpp"

namespace svrsqp::data {
namespace {

/// How indices become columns.
struct EntryPlan {
  Index first_index = 1;
  Index columns = 0;
  Layout layout = Layout::sparse;
};

EntryPlan plan_columns(const BinaryShare& share, const ReadOptions& options) {
  require_no_roles(display_name(share.files.front().path()), options);
  IndexRange range;
  Index stored = 0;
  for (const BinaryFile& file : share.files) {
    range.add(file.index().range);
    if (const std::string fault = range.fault(options.features); !fault.empty()) file.fail(fault);
    stored = std::max(stored, file.index().features);
  }
  const Index columns = options.features.value_or(std::max(stored, range.columns()));
  require_features(display_name(share.files.front().path()), columns);
  return {range.first, columns};
}

struct EntryCensus {
  EntryCount count{};
  Vector magnitudes{};

  PieceSize add(const LibsvmBlock& block, const Slice& slice, Index first_index) {
    Uniformity uniformity = count.uniformity;
    double* const largest = magnitudes.data();
    block.for_each_entry(slice.first, slice.end, [&](Index /*row*/, Index index, double value) {
      uniformity.add(value);
      largest[index - first_index] = std::max(largest[index - first_index], std::abs(value));
    });
    const PieceSize size{slice.end - slice.first, block.start(slice.end) - block.start(slice.first)};
    count.add({size.rows, size.entries, uniformity});
    return size;
  }
};

void place_entries(const LibsvmBlock& block, const Slice& slice, EntryPlan plan, PlacedRows& rows,
                   RowCursor& cursor) {
  if (plan.layout == Layout::dense) {
    double* const values = rows.values.data() + (cursor.row * plan.columns);
    std::fill_n(values, (slice.end - slice.first) * plan.columns, 0.0);
    block.for_each_entry(slice.first, slice.end, [&](Index row, Index index, double value) {
      values[((row - slice.first) * plan.columns) + index - plan.first_index] = value;
    });
    return;
  }
  for (Index row = slice.first; row < slice.end; ++row) {
    rows.starts.data()[cursor.row + (row - slice.first) + 1] =
        cursor.entry + block.start(row + 1) - block.start(slice.first);
  }
  Index entry = cursor.entry;
  block.for_each_entry(slice.first, slice.end, [&](Index /*row*/, Index index, double value) {
    rows.indices.data()[entry] = static_cast<std::int32_t>(index - plan.first_index);
    if (plan.layout == Layout::sparse) rows.values.data()[entry] = value;
    ++entry;
  });
  cursor.entry = entry;
}

Placer libsvm_placer(const std::shared_ptr<const BinaryShare>& share, EntryPlan plan) {
  return [share, plan, reader = std::make_shared<BlockReader>()](std::size_t piece, Detail detail,
                                                                 PlacedRows& rows, RowCursor& cursor) {
    const Slice& slice = share->slices[piece];
    const BinaryFile& file = share->files[slice.file];
    const bool with_entries = detail != Detail::targets;
    const LibsvmBlock block =
        file.checking(slice.block, [&] { return LibsvmBlock(*reader, file, slice.block, with_entries); });
    if (with_entries) place_entries(block, slice, plan, rows, cursor);
    for (Index row = slice.first; row < slice.end; ++row) rows.targets[cursor.row++] = block.label(row);
    cursor.origins.append(reader->origins(), slice.first, slice.end);
  };
}

/// Also fills in the outline's sizes.
EntryCensus count_entries(const BinaryShare& share, const EntryPlan& plan, int threads, Outline& outline) {
  const int lanes = count_lanes(share.slices.size(), threads);
  std::vector<EntryCensus> by_lane(lanes);
  outline.pieces.resize(share.slices.size());
  for_each_lane(lanes, [&](int lane) {
    BlockReader reader;
    EntryCensus census{.magnitudes = Vector::Zero(plan.columns)};
    for (const std::size_t piece : pieces_of_lane(lane, lanes, share.slices.size())) {
      const Slice& slice = share.slices[piece];
      const BinaryFile& file = share.files[slice.file];
      file.checking(slice.block, [&] {
        const LibsvmBlock block(reader, file, slice.block, true);
        block.validate(file.index().range);
        outline.pieces[piece] = census.add(block, slice, plan.first_index);
      });
      share.count_as_read(slice);
    }
    by_lane[lane] = std::move(census);
  });
  for (const EntryCensus& census : by_lane) outline.lane_entries.push_back(census.count.nonzeros);
  EntryCensus own = std::move(by_lane.front());
  for (const EntryCensus& census : std::span(by_lane).subspan(1)) {
    own.count.add(census.count);
    own.magnitudes = own.magnitudes.cwiseMax(census.magnitudes);
  }
  return own;
}

}  // namespace

Outline outline_binary_libsvm(const std::shared_ptr<const BinaryShare>& share, const ReadOptions& options,
                              const distributed::Ranks& ranks, int threads) {
  Outline outline;
  EntryPlan plan;
  EntryCensus own;
  ranks.together([&] {
    plan = plan_columns(*share, options);
    own = count_entries(*share, plan, threads, outline);
  });
  EntryCount all;
  for (const std::string& bytes : ranks.gather(pack(own.count))) all.add(unpack<EntryCount>(bytes));
  ranks.keep_largest(std::span(own.magnitudes.data(), plan.columns));
  plan.layout = all.layout(plan.columns);

  Dataset::Storage& storage = outline.storage;
  storage.layout = plan.layout;
  storage.pattern_value = all.uniformity.pattern_value();
  storage.rows.columns = plan.columns;
  storage.names = ColumnNames::numbered(plan.columns, plan.first_index);
  storage.column_magnitudes = std::move(own.magnitudes);
  storage.summary.format = "LIBSVM";
  outline.make_placer = [share, plan] { return libsvm_placer(share, plan); };
  return outline;
}

}  // namespace svrsqp::data
