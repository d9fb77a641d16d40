#include "data/coded_rows.hpp"

#include <algorithm>
#include <cstring>
#include <limits>
#include <utility>

#include "data/table/placement.hpp"

namespace svrsqp::data {
namespace {

constexpr Index fewest_rows_to_code = 2048;
constexpr std::size_t most_combinations = 256;  // The tables of a pass stay in the first-level cache

}  // namespace

/// Each feature joins the first group that has room, and those with the most levels go first. Returns false
/// if the symbols run out.
bool RecordCoder::group(std::span<const Placement> features, Index width) {
  const auto next_symbol = [&] { return width + PhraseRows::blanks + std::ssize(shape_.phrases); };
  std::vector<std::size_t> categorical;
  for (std::size_t k = 0; k < features.size(); ++k) {
    if (features[k].is_text()) categorical.push_back(k);
  }
  std::ranges::stable_sort(categorical, std::greater(), [&](std::size_t k) { return features[k].levels; });
  for (const std::size_t k : categorical) {
    if (next_symbol() + Index{most_combinations} > std::numeric_limits<std::uint16_t>::max()) return false;
    const Placement& feature = features[k];
    const Index blank = width + std::ssize(groups_) % PhraseRows::blanks;
    std::vector<std::uint16_t> own(feature.levels - feature.width, static_cast<std::uint16_t>(blank));
    for (std::int32_t j = 0; j < feature.width; ++j)
      own.push_back(static_cast<std::uint16_t>(feature.first + j));
    const auto group = std::ranges::find_if(
        groups_, [&](const Group& other) { return other.symbols.size() * own.size() <= most_combinations; });
    if (group == groups_.end()) {
      groups_.push_back({{k}, std::move(own)});
      continue;
    }
    group->members.push_back(k);
    for (const std::uint16_t left : std::exchange(group->symbols, {})) {
      for (const std::uint16_t right : own) {
        group->symbols.push_back(static_cast<std::uint16_t>(next_symbol()));
        shape_.phrases.push_back({left, right});
      }
    }
  }
  return true;
}

std::optional<RecordCoder> RecordCoder::plan(std::span<const Placement> features, Index rows, Index entries,
                                             Index width) {
  RecordCoder coder;
  CodedRows& shape = coder.shape_;
  for (const Placement& feature : features) {
    if (!feature.is_text()) shape.number_columns.push_back(feature.first);
  }
  const Index numbers = std::ssize(shape.number_columns);
  if (rows < fewest_rows_to_code || numbers == 0 || numbers == std::ssize(features) ||
      numbers * rows > entries || !coder.group(features, width)) {
    return std::nullopt;
  }
  shape.symbols = std::ssize(coder.groups_);
  shape.stride = numbers + (shape.symbols + 3) / 4;
  return coder;
}

void RecordCoder::write(Chunk& chunk, std::span<const Placement> features, double* records) const {
  const Index count = chunk.size();
  const Index stride = shape_.stride;
  for (Index k = 1; k <= count; ++k) records[k * stride - 1] = 0;  // The padding
  double* field = records;
  for (const Placement& feature : features) {
    if (feature.is_text()) continue;
    const std::span<const double> numbers = chunk.numbers(feature.column);
    for (Index k = 0; k < count; ++k) field[k * stride] = numbers[k];
    ++field;
  }
  auto* bytes = reinterpret_cast<char*>(field);
  for (const Group& group : groups_) {
    std::int32_t combinations[Chunk::most_rows] = {};
    for (const std::size_t member : group.members) {
      const Placement& feature = features[member];
      const std::span<const std::int32_t> levels = chunk.levels(feature.column);
      for (Index k = 0; k < count; ++k)
        combinations[k] = combinations[k] * feature.levels + feature.rank_of(levels[k]);
    }
    const std::uint16_t* symbols = group.symbols.data();
    for (Index k = 0; k < count; ++k) {
      std::memcpy(bytes + k * stride * sizeof(double), symbols + combinations[k], sizeof(std::uint16_t));
    }
    bytes += sizeof(std::uint16_t);
  }
}

}  // namespace svrsqp::data
