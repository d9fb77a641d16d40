#include "data/table/column_census.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "data/columns.hpp"
#include "data/table/levels.hpp"

namespace svrsqp::data {

ColumnCensus::ColumnCensus(std::string name, ColumnUse use)
    : name_(std::move(name)), use_(use), rule_(rule_for(use)) {
  if (rule_.kind == ColumnRule::Kind::numbers) all_.form = Form::parsed;
}

bool ColumnCensus::admits(const ColumnTally& tally) const {
  if (all_.form == Form::given_up || tally.form == Form::coded) return true;
  if (tally.form == Form::given_up) return rule_.lenient && all_.form == Form::coded;
  return all_.form == Form::parsed ||
         (rule_.kind == ColumnRule::Kind::detect && tally.variety.shows_numbers(all_.variety.words));
}

CodeBook ColumnCensus::add(ColumnTally tally) {
  if (rule_.kind == ColumnRule::Kind::numbers && tally.holds_truth_values()) {
    tally.stray = {};
    for (Spelling& spelling : tally.spellings) spelling.value = number_or_truth(spelling.level());
  }
  if (!all_.stray) all_.stray = std::move(tally.stray);
  if (!all_.guess) all_.guess = std::move(tally.guess);
  if (!all_.garbled) all_.garbled = std::move(tally.garbled);
  all_.lead_of_numbers += tally.lead_of_numbers;
  if (all_.form == Form::coded || tally.form == Form::given_up) all_.form = tally.form;
  if (all_.form == Form::coded) index_.extend(all_.spellings);

  CodeBook book;
  for (Spelling& spelling : tally.spellings) {
    book.numbers.push_back(spelling.value);
    if (all_.form != Form::coded) continue;
    const std::optional<std::int32_t> known = index_.find(spelling);
    book.levels.push_back(known.value_or(static_cast<std::int32_t>(all_.spellings.size())));
    if (known) continue;
    all_.add(std::move(spelling));
    if (rule_.kind == ColumnRule::Kind::detect && all_.variety.shows_numbers()) {
      all_.form = Form::parsed;
    } else if (rule_.lenient && all_.has_too_much_text()) {
      all_.form = Form::given_up;
    }
  }
  return book;
}

/// A mixed column counts as numeric unless words prevail, both in rows and in variety.
bool ColumnCensus::holds_numbers() const {
  if (all_.form == Form::parsed) return true;
  // A lenient column loses nothing by staying text.
  if (rule_.kind == ColumnRule::Kind::text || (rule_.lenient && all_.stray)) return false;
  const auto [numbers, words, bytes] = all_.variety;
  return words == 0 || numbers > words || (numbers > 0 && all_.lead_of_numbers >= 0);
}

TableColumn ColumnCensus::settle(std::span<const std::string> files, std::vector<std::string>& warnings) {
  index_ = {};
  const std::vector<Spelling> spellings = std::exchange(all_.spellings, {});
  if (all_.form == Form::given_up) return {.name = name_, .use = use_, .is_kept = false};
  TableColumn column{.name = name_, .use = use_, .is_text = !holds_numbers()};
  if (!rule_.lenient) all_.review(name_, rule_.kind, column.is_text, files, warnings);
  column.is_empty = all_.form == Form::coded && all_.variety.numbers + all_.variety.words == 0;
  if (!column.is_text) return column;

  Column distinct;
  for (const Spelling& spelling : spellings) {
    distinct.codes.push_back(static_cast<std::int32_t>(distinct.levels.size()));
    distinct.levels.push_back(spelling.level());
  }
  make_levels(distinct);
  levels_ = std::move(distinct.codes);
  column.levels = std::move(distinct.levels);
  return column;
}

void ColumnCensus::complete(CodeBook& book) const {
  if (levels_.empty()) {
    book.levels = std::vector<std::int32_t>();
    return;
  }
  book.numbers = std::vector<double>();
  for (std::int32_t& level : book.levels) level = levels_[level];
}

std::vector<ColumnCensus> start_census(const TableHeading& heading, const ColumnRoles& roles) {
  const std::vector<ColumnUse> uses = column_uses(heading.names, roles);
  std::vector<ColumnCensus> columns;
  for (const std::size_t k : heading.columns_read()) columns.emplace_back(heading.names[k], uses[k]);
  return columns;
}

Table settle_table(std::span<ColumnCensus> columns, const TableHeading& heading,
                   std::span<const std::string> files, std::vector<std::string> warnings) {
  Table table{.names = heading.names,
              .first_file = files.front(),
              .summary = {.format = heading.description, .warnings = std::move(warnings)}};
  for (std::size_t k = 0; k < heading.index_columns; ++k) {
    table.summary.columns_dropped.push_back(fmt::format("column {} (an unnamed index)", k + 1));
  }
  for (ColumnCensus& column : columns) table.columns.push_back(column.settle(files, table.summary.warnings));
  return table;
}

}  // namespace svrsqp::data
