#pragma once

#include <cstddef>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <svrsqp/export.hpp>
#include <vector>

namespace svrsqp {

/// The names of a data set's columns, which are also those of a model's coefficients. Cheap to copy.
class SVRSQP_API ColumnNames {
 public:
  ColumnNames() = default;

  /// Throws InputError if two names are the same.
  explicit ColumnNames(std::vector<std::string> names);

  /// x1, x2, …, or x0, x1, … if `first` is 0. Nothing is stored per column.
  static ColumnNames numbered(std::ptrdiff_t count, int first = 1);

  std::ptrdiff_t size() const { return count_; }
  std::string operator[](std::ptrdiff_t column) const;
  std::optional<std::ptrdiff_t> find(std::string_view name) const;

 private:
  struct Table;
  std::shared_ptr<const Table> table_;  // Null for numbered columns
  std::ptrdiff_t count_ = 0;
  int first_ = 1;
};

}  // namespace svrsqp
