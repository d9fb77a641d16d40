#include "expression/groups.hpp"

#include <algorithm>
#include <utility>

namespace svrsqp::expression {

Members Group::members(std::span<const Index> rows) const {
  Members members(rows.size());
  std::ranges::transform(rows, members.begin(), [this](Index row) { return bits_[row]; });
  return members;
}

Index Groups::add(Group group) {
  std::vector<double> differs(groups_.size());
  std::ranges::transform(groups_, differs.begin(), [&](const Group& old) { return old == group ? 0 : 1; });
  rows_.ranks.add_up(differs);
  const Index number = std::ranges::find(differs, 0) - differs.begin();
  if (number == std::ssize(groups_)) groups_.push_back(std::move(group));
  return number;
}

}  // namespace svrsqp::expression
