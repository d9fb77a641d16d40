#include "data/table/roles.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <unordered_set>

#include "data/text.hpp"

namespace svrsqp::data {
namespace {

/// Without case and punctuation, which other programs often change.
std::string plain_spelling(std::string_view name) {
  std::string plain = lower_case(name);
  std::erase_if(plain, [](char c) { return c == ' ' || c == '_' || c == '-' || c == '.' || c == '#'; });
  return plain;
}

bool is_modifier(const std::string& name, const ColumnRoles& roles) {
  return !name.empty() && (name == roles.weights || name == roles.offset || name == roles.exposure);
}

}  // namespace

NameIndex::NameIndex(std::span<const std::string> names) : names_(names) {
  for (std::size_t k = 0; k < names.size(); ++k) positions_.emplace(names[k], k);
}

std::string NameIndex::fault(const std::string& name) const {
  if (is_repeated(name)) return fmt::format("{} columns are named {}", positions_.count(name), excerpt(name));
  if (has(name)) return {};
  const auto similar = std::ranges::find(names_, plain_spelling(name), plain_spelling);
  if (similar != names_.end())
    return fmt::format("there is no column {}; did you mean {}?", excerpt(name), excerpt(*similar));
  return fmt::format("there is no column {}; the columns are {}", excerpt(name), listing(names_));
}

std::vector<std::string> names_in(const ColumnRoles& roles) {
  std::vector<std::string> names{roles.target, roles.weights, roles.offset, roles.exposure};
  std::erase(names, "");
  names.insert(names.end(), roles.categorical.begin(), roles.categorical.end());
  names.insert(names.end(), roles.ignore.begin(), roles.ignore.end());
  for (const auto& [name, levels] : roles.levels) names.push_back(name);
  return names;
}

std::string unknown_name_fault(std::span<const std::string> names, const ColumnRoles& roles) {
  const NameIndex index(names);
  for (const std::string& name : names_in(roles)) {
    if (!index.has(name)) return index.fault(name);
  }
  return {};
}

std::string role_fault(std::span<const std::string> names, const ColumnRoles& roles) {
  if (roles.target.empty()) {
    return fmt::format("this looks like a table, so --target must name the column to predict: one of {}",
                       listing(names));
  }
  if (std::string fault = unknown_name_fault(names, roles); !fault.empty()) return fault;
  const NameIndex index(names);
  if (is_modifier(roles.target, roles) || std::ranges::count(roles.ignore, roles.target) > 0) {
    return fmt::format("column {} is the target, so it can have no other role", excerpt(roles.target));
  }
  const std::vector<ColumnUse> uses = column_uses(names, roles);
  for (std::size_t k = 0; k < names.size(); ++k) {
    if (uses[k].role != ColumnUse::Role::ignored && index.is_repeated(names[k])) return index.fault(names[k]);
    if (uses[k].role == ColumnUse::Role::modifier && uses[k].categorical) {
      return fmt::format("column {} holds weights, offsets or exposures, so it cannot be categorical",
                         excerpt(names[k]));
    }
  }
  return {};
}

std::vector<ColumnUse> column_uses(std::span<const std::string> names, const ColumnRoles& roles) {
  const std::unordered_set<std::string_view> ignored(roles.ignore.begin(), roles.ignore.end());
  const std::unordered_set<std::string_view> categorical(roles.categorical.begin(), roles.categorical.end());
  std::vector<ColumnUse> uses;
  for (const std::string& name : names) {
    ColumnUse& use = uses.emplace_back(
        ColumnUse{.categorical = categorical.contains(name) || roles.levels.contains(name)});
    if (ignored.contains(name)) use.role = ColumnUse::Role::ignored;
    if (is_modifier(name, roles)) use.role = ColumnUse::Role::modifier;
    if (name == roles.target) use.role = ColumnUse::Role::target;
  }
  return uses;
}

}  // namespace svrsqp::data
