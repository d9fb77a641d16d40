#pragma once

#include <string>
#include <vector>

namespace svrsqp {

/// A table's column that has a coefficient, or one for each of its levels.
struct Feature {
  std::string name;
  std::vector<std::string> levels{};  ///< In order, and empty for a numeric column. "NA" is a missing value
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
};

}  // namespace svrsqp
