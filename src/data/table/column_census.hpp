#pragma once

#include <span>
#include <string>
#include <vector>

#include "data/table/heading.hpp"
#include "data/table/table.hpp"
#include "data/table/tally.hpp"

// The first half of a table's census: from the tallies of its parts, each column's kind and levels.
namespace svrsqp::data {

/// Adds up one column's tallies, in file order, to what one reader of all the rows would have found.
class ColumnCensus {
 public:
  ColumnCensus(std::string name, ColumnUse use);

  const std::string& name() const { return name_; }
  ColumnRule rule() const { return rule_; }
  const ColumnTally& tally() const { return all_; }

  /// False if the tally has lost spellings or numbers that are needed, given the earlier ones.
  bool admits(const ColumnTally& tally) const;

  /// Returns a draft of what the tally's codes stand for.
  CodeBook add(ColumnTally tally);

  /// Throws InputError for a stray word. Afterwards, `complete` finishes each draft.
  TableColumn settle(std::span<const std::string> files, std::vector<std::string>& warnings);
  void complete(CodeBook& book) const;

 private:
  using Form = ColumnTally::Form;

  bool holds_numbers() const;

  std::string name_;
  ColumnUse use_;
  ColumnRule rule_;
  ColumnTally all_;
  SpellingIndex index_;
  std::vector<std::int32_t> levels_;  // For each spelling, if the column is settled as text
};

/// One for each column that is read. The roles must suit the heading.
std::vector<ColumnCensus> start_census(const TableHeading& heading, const ColumnRoles& roles);

/// `files` are the names that places refer to, and `warnings` those about their layouts.
Table settle_table(std::span<ColumnCensus> columns, const TableHeading& heading,
                   std::span<const std::string> files, std::vector<std::string> warnings);

}  // namespace svrsqp::data
