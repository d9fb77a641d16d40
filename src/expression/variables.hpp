#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <svrsqp/column_names.hpp>
#include <svrsqp/schema.hpp>
#include <svrsqp/types.hpp>
#include <vector>

namespace svrsqp::expression {

/// A categorical column. Its levels' coefficients are neighbours in x.
struct Category {
  Feature feature;
  Index first = 0;
  Index count = 0;  ///< Of coefficients, so without a dropped level
  std::vector<std::string> declared_levels{};

  std::string spell(std::string_view level) const;
};

/// The names of the entries of x: the coefficients, then the intercept if there is one.
class Variables {
 public:
  Variables(ColumnNames names, const Schema& schema, bool has_intercept);

  Index coefficients() const { return names_.size(); }
  Index dimension() const { return coefficients() + (has_intercept_ ? 1 : 0); }
  bool has_intercept() const { return has_intercept_; }

  std::optional<Index> find(std::string_view coefficient) const { return names_.find(coefficient); }

  /// Null unless there is a categorical column of that name.
  const Category* find_category(std::string_view column) const;

  /// The names of the columns, where a categorical one counts once.
  ColumnNames columns() const;

  /// A coefficient as a constraint must spell it.
  std::string spell(Index coefficient) const;

 private:
  const Category* category_of(Index coefficient) const;

  ColumnNames names_;
  bool has_intercept_;
  std::vector<Category> categories_;  // In the order of x
  std::map<std::string, std::size_t, std::less<>> category_positions_;
};

}  // namespace svrsqp::expression
