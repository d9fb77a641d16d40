#include "data/level_order.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <tuple>
#include <unordered_map>

#include "data/bands.hpp"
#include "data/columns.hpp"
#include "data/dates.hpp"
#include "data/other_readings.hpp"

namespace svrsqp {
namespace data {
namespace {

using Levels = std::span<const std::string>;

LevelOrder order_as_given(Levels levels) {
  LevelOrder order;
  for (Index k = 0; k < std::ssize(levels); ++k) {
    if (levels[k] != missing_level) order.levels.push_back(k);
  }
  return order;
}

LevelOrder order_as_declared(Levels levels, Levels declared) {
  std::unordered_map<std::string_view, Index> unlisted;
  for (Index k = 0; k < std::ssize(levels); ++k) unlisted.emplace(levels[k], k);
  LevelOrder order;
  for (const std::string& level : declared) {
    if (const auto found = unlisted.extract(level)) order.levels.push_back(found.mapped());
  }
  order.known = std::ssize(order.levels);
  for (const Index k : order_as_given(levels).levels) {
    if (unlisted.contains(levels[k])) order.levels.push_back(k);
  }
  return order;
}

LevelOrder order_of_dates(Levels levels, const Dates& dates) {
  LevelOrder order = order_as_given(levels);
  std::ranges::stable_sort(order.levels, {}, [&](Index k) { return dates.by_level[k].value_or(Date{}).utc; });
  if (!dates.may_be_year_first && !are_centuries_unclear(dates.by_level))
    order.known = std::ssize(order.levels);
  return order;
}

LevelOrder order_of_truth_values(Levels levels) {
  LevelOrder order = order_as_given(levels);
  std::ranges::stable_sort(order.levels, {}, [&](Index k) { return truth_value(levels[k]); });
  order.known = std::ssize(order.levels);
  return order;
}

struct BandLevel {
  Band band;
  Index level = 0;

  /// "<5" comes just before 5, so that it follows "0" as well as preceding "5-9".
  std::tuple<double, bool, double> key() const {
    const bool has_lower = std::isfinite(band.lower);
    return {has_lower ? band.lower : band.upper, has_lower, band.upper};
  }
};

struct BandOrder {
  LevelOrder order;
  double magnitude = 0;  // The sum of the bands' positions
};

BandOrder order_of_bands(Levels levels, char decimal) {
  std::vector<BandLevel> bands;
  std::vector<Index> others;
  std::set<std::string> unit;
  for (const Index k : order_as_given(levels).levels) {
    std::optional<Band> band = read_band(levels[k], decimal);
    if (!band) {
      others.push_back(k);
      continue;
    }
    if (unit.empty()) unit = band->words;
    // The numbers in "6 months" and "1 year", or in "SI1" and "VS1", cannot be compared.
    if (!band->words.empty() && band->words != unit) return {order_as_given(levels)};
    bands.push_back({std::move(*band), k});
  }
  std::ranges::stable_sort(bands, {}, &BandLevel::key);

  const auto lacks_unit = [&](const BandLevel& level) {
    return level.band.words != unit && level.band.upper != 0;
  };
  const auto is_nested = [](const BandLevel& a, const BandLevel& b) { return b.band.upper < a.band.upper; };
  const bool is_clear =
      std::ranges::none_of(bands, lacks_unit) && std::ranges::adjacent_find(bands, is_nested) == bands.end();
  BandOrder result{
      {.known = is_clear ? std::ssize(bands) : 0, .bands = std::ssize(bands), .decimal = decimal}};
  for (const BandLevel& level : bands) {
    result.order.levels.push_back(level.level);
    result.magnitude += std::abs(std::get<0>(level.key()));
  }
  result.order.levels.insert(result.order.levels.end(), others.begin(), others.end());
  return result;
}

/// Where either decimal mark fits, 1,000 and 1.000 are a thousand, but 1.125 leaves the order open.
LevelOrder order_with_either_mark(Levels levels) {
  BandOrder point = order_of_bands(levels, '.');
  const BandOrder comma = order_of_bands(levels, ',');
  const auto has_thousand = [](const std::string& level) {
    return level.find(".000") != std::string::npos || level.find(",000") != std::string::npos;
  };
  if (point.order.known == comma.order.known && point.order.levels != comma.order.levels &&
      std::ranges::none_of(levels, has_thousand)) {
    point.order.known = 0;
    return point.order;
  }
  const bool prefers_comma = comma.order.known > 0 && std::tie(comma.order.known, comma.magnitude) >
                                                          std::tie(point.order.known, point.magnitude);
  return prefers_comma ? comma.order : point.order;
}

/// The positions of all the feature's levels, in order.
std::vector<Index> order_with_missing(const Schema& schema, const Feature& feature) {
  std::vector<Index> order = order_levels(feature.levels, declared_levels(schema, feature.name)).levels;
  if (order.size() < feature.levels.size())
    order.push_back(std::ranges::find(feature.levels, missing_level) - feature.levels.begin());
  return order;
}

}  // namespace

std::span<const std::string> declared_levels(const Schema& schema, const std::string& column) {
  const auto found = schema.declared_levels.find(column);
  return found == schema.declared_levels.end() ? Levels() : Levels(found->second);
}

LevelOrder order_levels(std::span<const std::string> levels, std::span<const std::string> declared) {
  if (!declared.empty()) return order_as_declared(levels, declared);
  if (const Dates dates = read_dates(levels); dates.fault.empty()) return order_of_dates(levels, dates);
  if (are_truth_values(levels)) return order_of_truth_values(levels);
  LevelOrder order = order_with_either_mark(levels);
  std::vector<std::string> known;
  for (const Index k : std::span(order.levels).first(order.known)) known.push_back(levels[k]);
  if (have_other_reading(known)) order.known = 0;
  return order;
}

std::vector<Index> coefficient_order(const Schema& schema, Index count) {
  std::vector<Index> order(count);
  std::iota(order.begin(), order.end(), Index{0});
  if (width(schema) > count) return order;
  Index first = 0;
  for (const Feature& feature : schema.features) {
    const Index dropped = feature.first_dropped ? 1 : 0;
    Index next = first;
    for (const Index level : order_with_missing(schema, feature)) {
      if (level >= dropped) order[next++] = first + level - dropped;
    }
    first += width(feature);
  }
  return order;
}

}  // namespace data

std::vector<std::string> ordered_levels(const Schema& schema, const Feature& feature) {
  std::vector<std::string> levels;
  levels.reserve(feature.levels.size());
  for (const Index level : data::order_with_missing(schema, feature)) levels.push_back(feature.levels[level]);
  return levels;
}

}  // namespace svrsqp
