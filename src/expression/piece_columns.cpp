#include "expression/piece_columns.hpp"

#include <set>
#include <utility>

#include "expression/names.hpp"

namespace svrsqp::expression {

const Column* PieceColumns::find(const std::string& name) {
  if (const auto known = columns_.find(name); known != columns_.end()) return &known->second;
  std::optional<Column> column = data_.column(name);
  if (!column && name == "label" && data_.schema().target.empty()) {
    column = Column{.name = name, .numbers = {data_.targets().begin(), data_.targets().end()}};
  }
  return column ? &columns_.emplace(name, std::move(*column)).first->second : nullptr;
}

std::string PieceColumns::explain_unknown(std::string_view name, std::string_view rest) const {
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
