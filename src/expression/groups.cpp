#include "expression/groups.hpp"

#include <algorithm>
#include <set>
#include <utility>

#include "expression/names.hpp"

namespace svrsqp::expression {

std::optional<Index> Groups::add(Members members) {
  const Vector& weights = data_.weights();
  for (Index i = 0; i < weights.size(); ++i) {
    if (weights[i] == 0) members[i] = 0;
  }
  if (std::ranges::find(members, 1) == members.end()) return std::nullopt;
  const Index number = std::ranges::find(groups_, members) - groups_.begin();
  if (number == std::ssize(groups_)) groups_.push_back(std::move(members));
  return number;
}

const Column* Groups::find_column(const std::string& name) {
  if (const auto known = columns_.find(name); known != columns_.end()) return &known->second;
  std::optional<Column> column = data_.column(name);
  if (!column && name == "label" && data_.schema().target.empty()) {
    column = Column{.name = name, .numbers = {data_.targets().begin(), data_.targets().end()}};
  }
  return column ? &columns_.emplace(name, std::move(*column)).first->second : nullptr;
}

std::string Groups::explain_unknown_column(std::string_view name, std::string_view rest) const {
  if (data_.schema().target.empty()) {
    const std::string explanation = explain_unknown_name(name, rest, data_.names(), {"label"});
    return explanation.ends_with('?') ? explanation : explanation + "; the target is 'label'";
  }
  const std::vector<std::string> names = data_.table_columns();
  const std::set distinct(names.begin(), names.end());  // A column may have two roles
  const ColumnNames columns(std::vector(distinct.begin(), distinct.end()));
  return explain_unknown_name(name, rest, data_.schema().features.empty() ? data_.names() : columns, {});
}

}  // namespace svrsqp::expression
