#pragma once

#include <memory>
#include <optional>
#include <string>

#include "expression/linear_rows.hpp"
#include "expression/row_text.hpp"

namespace svrsqp::expression {

/// How a left side compares with its right.
enum class Relation { equal, at_most, at_least };

/// One comparison of a chain, compiled. Each row is its left side minus its right.
struct Link {
  Index count = 0;
  Relation relation = Relation::equal;
  bool has_means = false;  ///< If so, the rows take x followed by the mean prediction of each group
  bool is_linear = false;
  std::optional<SingleVariables> single_variables{};  ///< Set if the rows can be bounds

  /// They own their workspace, so they serve one thread at a time.
  std::shared_ptr<Rows> rows{};

  RowText text{};
  std::shared_ptr<const Variables> variables{};

  std::string name(Index row) const { return text.spell(row, *variables); }
};

}  // namespace svrsqp::expression
