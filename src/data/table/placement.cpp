#include "data/table/placement.hpp"

#include <utility>

#include "data/columns.hpp"

namespace svrsqp::data {
namespace {

/// Calls visit(row, place, value) for a feature's non-zero entries.
template <class Visit>
void visit_entries(Chunk& chunk, const Placement& feature, const Visit& visit) {
  const Index rows = chunk.size();
  if (feature.is_text()) {
    const std::int32_t* const places = feature.places.data() + 1;
    const std::int32_t* const levels = chunk.levels(feature.column).data();
    for (Index i = 0; i < rows; ++i) {
      if (const std::int32_t place = places[levels[i]]; place != Placement::nowhere) visit(i, place, 1.0);
    }
    return;
  }
  const double* const numbers = chunk.numbers(feature.column).data();
  const std::int32_t place = feature.first;
  for (Index i = 0; i < rows; ++i) {
    if (numbers[i] != 0) visit(i, place, numbers[i]);
  }
}

}  // namespace

Placement::Placement(std::size_t source, const Feature& feature, std::int32_t first_place)
    : column(source),
      first(first_place),
      width(static_cast<std::int32_t>(data::width(feature))),
      levels(static_cast<std::int32_t>(feature.levels.size())) {}

void Placement::place_levels(std::span<const std::int32_t> ranks, std::int32_t missing_rank) {
  const std::int32_t dropped = levels - width;
  places.assign(1, missing_rank);
  places.insert(places.end(), ranks.begin(), ranks.end());
  for (std::int32_t& place : places) place = place < dropped ? nowhere : first + place - dropped;
}

Index place_sparse(Chunk& chunk, std::span<const Placement> features, Index entry,
                   const SparseTarget& target) {
  std::int64_t next[Chunk::most_rows] = {};  // First each row's length, and then where its next entry goes
  Index in_every_row = 0;
  for (const Placement& feature : features) {
    if (feature.is_in_every_row) {
      ++in_every_row;
    } else {
      visit_entries(chunk, feature, [&](Index i, std::int32_t, double) { ++next[i]; });
    }
  }
  for (Index i = 0; i < chunk.size(); ++i) {
    const Index length = in_every_row + std::exchange(next[i], entry);
    target.ends[i] = entry += length;
  }
  std::int32_t* const indices = target.indices;
  double* const values = target.values;
  for (const Placement& feature : features) {
    visit_entries(chunk, feature, [&](Index i, std::int32_t place, double value) {
      const std::int64_t k = next[i]++;
      indices[k] = place;
      if (values != nullptr) values[k] = value;
    });
  }
  return entry;
}

void place_dense(Chunk& chunk, std::span<const Placement> features, Index width, double* rows) {
  const Index count = chunk.size();
  if (std::ranges::any_of(features, &Placement::is_text)) std::fill_n(rows, count * width, 0.0);
  for (const Placement& feature : features) {
    if (feature.is_text()) {
      visit_entries(chunk, feature,
                    [&](Index i, std::int32_t place, double) { rows[(i * width) + place] = 1; });
      continue;
    }
    const double* const numbers = chunk.numbers(feature.column).data();
    double* const column = rows + feature.first;
    for (Index i = 0; i < count; ++i) column[i * width] = numbers[i];
  }
}

}  // namespace svrsqp::data
