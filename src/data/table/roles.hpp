#pragma once

#include <span>
#include <string>
#include <svrsqp/schema.hpp>
#include <unordered_map>
#include <vector>

namespace svrsqp::data {

/// Finds a table's columns by name. The names must outlive it.
class NameIndex {
 public:
  explicit NameIndex(std::span<const std::string> names);

  bool has(const std::string& name) const { return positions_.contains(name); }
  bool is_repeated(const std::string& name) const { return positions_.count(name) > 1; }

  /// Why there is not exactly one column of this name, or else empty.
  std::string fault(const std::string& name) const;
  std::size_t position(const std::string& name) const { return positions_.find(name)->second; }

 private:
  std::span<const std::string> names_;
  std::unordered_multimap<std::string_view, std::size_t> positions_;
};

struct ColumnUse {
  enum class Role { feature, target, modifier, ignored };  ///< Weights, offset and exposure are modifiers
  Role role = Role::feature;
  bool categorical = false;
};

/// Why the roles do not suit a table with these columns, or else empty.
std::string role_fault(std::span<const std::string> names, const ColumnRoles& roles);

/// The first name in the roles that no column has, as a fault, or else empty.
std::string unknown_name_fault(std::span<const std::string> names, const ColumnRoles& roles);

/// For each column. The roles must have no fault.
std::vector<ColumnUse> column_uses(std::span<const std::string> names, const ColumnRoles& roles);

/// Every name that the roles mention.
std::vector<std::string> names_in(const ColumnRoles& roles);

}  // namespace svrsqp::data
