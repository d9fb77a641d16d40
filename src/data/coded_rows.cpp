#include "data/coded_rows.hpp"

#include <algorithm>
#include <cstring>
#include <limits>
#include <utility>

#include "data/columns.hpp"
#include "data/pages.hpp"
#include "data/table/placement.hpp"

namespace svrsqp::data {
namespace {

constexpr Index fewest_rows_to_code = 2048;
constexpr std::size_t most_combinations = 256;  // The tables of a pass stay in the first-level cache

/// Categorical columns that share a symbol.
struct SymbolGroup {
  std::vector<const Placement*> members;
  std::vector<std::uint16_t>
      symbols;  // For each combination of their codes; the last member's varies fastest
};

/// Each column joins the first group that has room, and those with the most levels go first. Nothing if the
/// symbols run out.
std::optional<std::vector<SymbolGroup>> group_columns(std::vector<const Placement*> columns, Index width,
                                                      Phrases& phrases) {
  const auto next_symbol = [&] { return width + PhraseRows::blanks + std::ssize(phrases); };
  std::ranges::stable_sort(columns, std::greater(),
                           [](const Placement* column) { return column->places.size(); });
  std::vector<SymbolGroup> groups;
  for (const Placement* column : columns) {
    if (next_symbol() + Index{most_combinations} > std::numeric_limits<std::uint16_t>::max())
      return std::nullopt;
    const Index blank = width + std::ssize(groups) % PhraseRows::blanks;
    std::vector<std::uint16_t> own;
    own.reserve(column->places.size());
    for (const std::int32_t place : column->places) {
      own.push_back(static_cast<std::uint16_t>(place == Placement::nowhere ? blank : place));
    }
    const auto group = std::ranges::find_if(groups, [&](const SymbolGroup& other) {
      return other.symbols.size() * own.size() <= most_combinations;
    });
    if (group == groups.end()) {
      groups.push_back({{column}, std::move(own)});
      continue;
    }
    group->members.push_back(column);
    for (const std::uint16_t left : std::exchange(group->symbols, {})) {
      for (const std::uint16_t right : own) {
        group->symbols.push_back(static_cast<std::uint16_t>(next_symbol()));
        phrases.push_back({left, right});
      }
    }
  }
  return groups;
}

void append_records(std::span<const Placement* const> numeric, std::span<const SymbolGroup> groups,
                    Index rows, CodedRows& coded) {
  constexpr Index block = 128;
  const Index stride = coded.stride;
  for (Index first = 0; first < rows; first += block) {
    const Index count = std::min(block, rows - first);
    coded.records.resize((first + count) * stride);
    double* field = coded.records.data() + first * stride;
    for (const Placement* feature : numeric) {
      const double* numbers = feature->column.numbers.data() + first;
      for (Index k = 0; k < count; ++k) field[k * stride] = numbers[k];
      ++field;
    }
    auto* bytes = reinterpret_cast<char*>(field);
    for (const SymbolGroup& group : groups) {
      std::int32_t combinations[block] = {};
      for (const Placement* member : group.members) {
        const std::int32_t* codes = member->column.codes.data() + first;
        const auto levels = static_cast<std::int32_t>(member->places.size());
        for (Index k = 0; k < count; ++k) combinations[k] = combinations[k] * levels + codes[k];
      }
      const std::uint16_t* symbols = group.symbols.data();
      for (Index k = 0; k < count; ++k) {
        std::memcpy(bytes + k * stride * sizeof(double), symbols + combinations[k], sizeof(std::uint16_t));
      }
      bytes += sizeof(std::uint16_t);
    }
  }
}

}  // namespace

std::optional<CodedRows> code_rows(std::span<const Placement> features, Index rows, Index width) {
  std::vector<const Placement*> numeric;
  std::vector<const Placement*> categorical;
  for (const Placement& feature : features)
    (is_text(feature.column) ? categorical : numeric).push_back(&feature);
  if (rows < fewest_rows_to_code || numeric.empty() || categorical.empty() ||
      std::ssize(numeric) * rows > count_entries(features)) {
    return std::nullopt;
  }
  CodedRows coded;
  const auto groups = group_columns(std::move(categorical), width, coded.phrases);
  if (!groups) return std::nullopt;
  for (const Placement* feature : numeric) coded.number_columns.push_back(feature->places.front());
  coded.symbols = std::ssize(*groups);
  coded.stride = std::ssize(numeric) + (coded.symbols + 3) / 4;
  reserve_large(coded.records, rows * coded.stride);
  append_records(numeric, *groups, rows, coded);
  return coded;
}

}  // namespace svrsqp::data
