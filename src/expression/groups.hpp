#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <svrsqp/dataset.hpp>
#include <vector>

namespace svrsqp::expression {

/// For each row of the data, 1 if it belongs and 0 if not.
using Members = std::vector<std::uint8_t>;

/// The groups of rows whose mean predictions a model's constraints name. In a formula, the mean of group k is
/// one more variable: number k after the last entry of x.
class Groups {
 public:
  explicit Groups(Dataset data) : data_(std::move(data)) {}

  Index rows() const { return data_.rows(); }
  const std::vector<Members>& all() const { return groups_; }

  /// Returns the group's number, which is an old one if the rows are. Rows of weight 0 do not count, and
  /// there is no number if no others are left.
  std::optional<Index> add(Members members);

  /// A column that a condition can name, or null. Without a schema, the target is `label`.
  const Column* find_column(const std::string& name);

  /// Says that there is no such column, and what may have been meant. `rest` is the text from the name
  /// onwards.
  std::string explain_unknown_column(std::string_view name, std::string_view rest) const;

 private:
  Dataset data_;
  std::vector<Members> groups_;
  std::map<std::string, Column> columns_;  // Those found so far
};

}  // namespace svrsqp::expression
