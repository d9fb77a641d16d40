#pragma once

#include <map>
#include <string>
#include <string_view>
#include <svrsqp/dataset.hpp>

namespace svrsqp::expression {

/// The columns that a condition can name, in one piece of the data.
class PieceColumns {
 public:
  explicit PieceColumns(const Dataset& piece) : data_(piece) {}

  Index rows() const { return data_.rows(); }

  /// Null if there is none. Without a schema, the target is `label`.
  const Column* find(const std::string& name);

  /// Says that there is no such column, and what may have been meant. `rest` is the text from the name
  /// onwards.
  std::string explain_unknown(std::string_view name, std::string_view rest) const;

 private:
  const Dataset& data_;
  std::map<std::string, Column> columns_;  // Those found so far
};

}  // namespace svrsqp::expression
