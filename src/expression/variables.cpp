#include "expression/variables.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "data/columns.hpp"
#include "data/level_order.hpp"
#include "expression/names.hpp"

namespace svrsqp::expression {

std::string Category::spell(std::string_view level) const {
  return fmt::format("{}[{}]", spell_column(feature.name), spell_level(level));
}

Variables::Variables(ColumnNames names, const Schema& schema, bool has_intercept)
    : names_(std::move(names)), has_intercept_(has_intercept) {
  Index first = 0;
  for (const Feature& feature : schema.features) {
    const Index count = data::width(feature);
    if (!feature.levels.empty() && first + count <= coefficients()) {
      category_positions_.emplace(feature.name, categories_.size());
      const std::span<const std::string> declared = data::declared_levels(schema, feature.name);
      categories_.push_back({feature, first, count, {declared.begin(), declared.end()}});
    }
    first += count;
  }
}

const Category* Variables::find_category(std::string_view column) const {
  const auto found = category_positions_.find(column);
  return found == category_positions_.end() ? nullptr : &categories_[found->second];
}

const Category* Variables::category_of(Index coefficient) const {
  const auto after = std::ranges::upper_bound(categories_, coefficient, {}, &Category::first);
  if (after == categories_.begin()) return nullptr;
  const Category& category = *std::prev(after);
  return coefficient < category.first + category.count ? &category : nullptr;
}

ColumnNames Variables::columns() const {
  if (categories_.empty()) return names_;
  std::vector<std::string> columns;
  columns.reserve(categories_.size());
  for (const auto& [name, position] : category_positions_) columns.push_back(name);
  for (Index j = 0; j < coefficients(); ++j) {
    if (category_of(j) == nullptr && find_category(names_[j]) == nullptr) columns.push_back(names_[j]);
  }
  return ColumnNames(std::move(columns));
}

std::string Variables::spell(Index coefficient) const {
  const Category* category = category_of(coefficient);
  if (category == nullptr) return spell_column(names_[coefficient]);
  const Feature& feature = category->feature;
  return category->spell(feature.levels[coefficient - category->first + (feature.first_dropped ? 1 : 0)]);
}

}  // namespace svrsqp::expression
