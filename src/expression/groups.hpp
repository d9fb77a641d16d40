#pragma once

#include <cstdint>
#include <span>
#include <svrsqp/dataset.hpp>
#include <vector>

#include "data/division.hpp"

namespace svrsqp::expression {

/// For each row of a piece of the data, 1 if it belongs and 0 if not.
using Members = std::vector<std::uint8_t>;

/// Which of this rank's rows belong. It takes a bit for each, since they may be far more than fit in memory.
class Group {
 public:
  void append(const Members& members) { bits_.insert(bits_.end(), members.begin(), members.end()); }

  bool operator[](Index row) const { return bits_[row]; }
  bool operator==(const Group& other) const = default;

  Members members(Index first, Index count) const {
    return {bits_.begin() + first, bits_.begin() + first + count};
  }
  Members members(std::span<const Index> rows) const;

 private:
  std::vector<bool> bits_;
};

/// The groups of rows whose mean predictions a model's constraints name. In a formula, the mean of group k is
/// one more variable: number k after the last entry of x.
class Groups {
 public:
  explicit Groups(const Dataset& data) : rows_(data::division_of(data)) {}

  const data::Division& rows() const { return rows_; }
  const std::vector<Group>& all() const& { return groups_; }
  std::vector<Group> all() && { return std::move(groups_); }

  /// Returns the group's number, which is an old one if the rows are. It is collective.
  Index add(Group group);

 private:
  data::Division rows_;
  std::vector<Group> groups_;
};

}  // namespace svrsqp::expression
