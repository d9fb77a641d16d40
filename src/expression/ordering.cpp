#include "expression/ordering.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "data/level_order.hpp"
#include "data/text.hpp"

namespace svrsqp::expression {
namespace {

/// The offset of each level's coefficient, in the order of the levels.
std::vector<Index> offsets_in_order(const Source& source, const Category& category, Scope& scope) {
  const Feature& feature = category.feature;
  const data::LevelOrder order = data::order_levels(feature.levels, category.declared_levels);
  std::vector<Index> offsets;
  std::vector<std::string> names;
  for (const Index level : order.levels) {
    offsets.push_back(feature.first_dropped ? level - 1 : level);
    names.push_back(feature.levels[level]);
  }
  if (!order.is_known() && names.size() > 1) scope.warn(source, guessed_order_warning(feature.name, names));
  return offsets;
}

}  // namespace

std::string guessed_order_warning(std::string_view column, std::span<const std::string> levels) {
  return fmt::format(
      "the levels of {} do not show their order, so it is taken to be {}; declare it with --levels",
      excerpt(column), data::listing(levels));
}

std::vector<Slice> slices_in_order(const Source& source, const Formula& formula, Index elements,
                                   Scope& scope) {
  const bool all_drop_a_level = std::ranges::all_of(formula.vectors, [](const Mention& vector) {
    return vector.category != nullptr && vector.category->feature.first_dropped;
  });
  const Category* first = nullptr;
  std::vector<Index> offsets;
  for (const Mention& vector : formula.vectors) {
    if (vector.category == nullptr || vector.category == first) continue;
    std::vector<Index> own = offsets_in_order(source, *vector.category, scope);
    if (!all_drop_a_level) std::erase(own, Slice::dropped_level);
    if (first == nullptr) {
      first = vector.category;
      offsets = std::move(own);
    } else if (own != offsets) {
      source.fail(vector.span.begin,
                  fmt::format("the levels of {} and {} do not pair up in order; declare both with --levels",
                              excerpt(first->feature.name), excerpt(vector.category->feature.name)));
    }
  }
  if (first == nullptr) return {{0, elements}};

  std::vector<Slice> slices;
  for (const Index offset : offsets) {
    if (offset > 0 && !slices.empty() && slices.back().offset + slices.back().length == offset) {
      ++slices.back().length;
    } else {
      slices.push_back({offset, 1});
    }
  }
  return slices;
}

}  // namespace svrsqp::expression
