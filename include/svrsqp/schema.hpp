#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <svrsqp/export.hpp>
#include <vector>

namespace svrsqp {

/// One column of a table, with an entry for each row. It is text if it has codes, and otherwise numeric.
struct Column {
  std::string name;
  std::vector<double> numbers{};      ///< NaN is a missing value
  std::vector<std::int32_t> codes{};  ///< Indices into `levels`; −1 is a missing value
  std::vector<std::string> levels{};
};

/// What a table's columns are for, by name. A column that is not named here is a feature: numeric if it holds
/// numbers, and otherwise categorical.
struct ColumnRoles {
  std::string target{};
  std::vector<std::string> ignore{};
  std::vector<std::string> categorical{};  ///< Categorical whatever they hold
  bool drop_first = false;                 ///< The first level of a categorical column gets no coefficient
  std::string weights{};
  std::string offset{};
  std::string exposure{};  ///< Its logarithm is added to the offset

  /// For a row that misses its target or a number. In a categorical feature, a missing value is a level.
  enum class Missing { error, drop };
  std::optional<Missing> missing{};  ///< By default, an error

  /// For a column's name, all its levels in order. This makes the column categorical. Its coefficients are
  /// in this order too, so `drop_first` drops the first of these levels that a row has.
  std::map<std::string, std::vector<std::string>> levels{};

  /// Columns of `levels` whose coefficients and dropped level stay as they are without it. This is for an
  /// order that came with the data, such as an ordered categorical's.
  std::vector<std::string> keep_positions{};
};

/// A table's column that has a coefficient, or one for each of its levels.
struct Feature {
  std::string name;
  std::vector<std::string> levels{};  ///< As the coefficients are; none if numeric. "NA" is a missing value
  bool first_dropped = false;         ///< True if the first level has no coefficient
};

/// How a table's columns became a data set's. It is empty for LIBSVM files and matrices.
struct Schema {
  std::vector<Feature> features{};

  /// The names of the columns with these roles, where there is one.
  std::string target{};
  std::string weights{};
  std::string offset{};
  std::string exposure{};

  /// The values of a target that is text, in order. Each target is then an index into these.
  std::vector<std::string> labels{};

  /// All the table's columns in order, which a later file without a header is taken to have.
  std::vector<std::string> columns{};

  /// The orders that ColumnRoles::levels declared, with the levels spelled as the data set has them.
  std::map<std::string, std::vector<std::string>> declared_levels{};
};

/// A feature's levels in their order: the declared one, or else that of the numbers in bands such as "25-29",
/// or else that of their text. "NA" is last unless it is declared.
SVRSQP_API std::vector<std::string> ordered_levels(const Schema& schema, const Feature& feature);

}  // namespace svrsqp
