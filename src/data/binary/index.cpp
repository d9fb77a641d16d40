#include "data/binary/index.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include "data/archive.hpp"
#include "data/binary/format.hpp"
#include "data/binary/libsvm_block.hpp"
#include "data/text.hpp"

namespace svrsqp::data {
namespace {

constexpr Index most_block_rows = Index{1} << 24;

void validate_tally(ColumnTally& tally, std::size_t sources, Index rows) {
  const auto is_count = [rows](std::int64_t count) { return count >= 0 && count <= rows; };
  require_form(tally.form <= ColumnTally::Form::given_up && is_count(tally.variety.numbers) &&
                   is_count(tally.variety.words) && tally.lead_of_numbers >= -rows &&
                   tally.lead_of_numbers <= rows,
               "a column's counts are out of range");
  for (const Spelling& spelling : tally.spellings) {
    require_form(spelling.kind <= Cell::Kind::bad_number &&
                     (spelling.kind == Cell::Kind::number ? std::isfinite(spelling.value)
                                                          : std::isnan(spelling.value)),
                 "a value is not of its kind");
  }
  tally.move_places([&](const Place& place) { require_form(place.file < sources, "a source is unknown"); });
  tally.stray.fault = escape(tally.stray.fault);
}

}  // namespace

StoredRoles StoredRoles::of(const ColumnRoles& roles) {
  return {roles, roles.missing == ColumnRoles::Missing::drop};
}

bool StoredRoles::is_empty() const { return differing_role(with({}), {}) == nullptr; }

ColumnRoles StoredRoles::with(const ColumnRoles& asked) const {
  ColumnRoles all = asked;
  for (const auto role :
       {&ColumnRoles::target, &ColumnRoles::weights, &ColumnRoles::offset, &ColumnRoles::exposure}) {
    if ((all.*role).empty()) all.*role = roles.*role;
  }
  std::ranges::remove_copy(roles.ignore, std::back_inserter(all.ignore), asked.target);
  std::ranges::copy(roles.categorical, std::back_inserter(all.categorical));
  all.drop_first = all.drop_first || roles.drop_first;
  if (!all.missing && drops_missing) all.missing = ColumnRoles::Missing::drop;
  return all;
}

const char* differing_role(const ColumnRoles& first, const ColumnRoles& second) {
  const auto as_set = [](const std::vector<std::string>& names) {
    return std::set(names.begin(), names.end());
  };
  if (first.target != second.target) return "--target";
  if (first.weights != second.weights) return "--weights";
  if (first.offset != second.offset) return "--offset";
  if (first.exposure != second.exposure) return "--exposure";
  if (as_set(first.ignore) != as_set(second.ignore)) return "--ignore";
  if (as_set(first.categorical) != as_set(second.categorical)) return "--categorical";
  if (first.drop_first != second.drop_first) return "--drop-first";
  return first.missing != second.missing ? "--missing" : nullptr;
}

std::size_t BinaryIndex::segments() const {
  return kind == Kind::table ? 1 + tallies.size() : std::size_t{LibsvmBlock::segments};
}

void BinaryIndex::validate(std::int64_t body_bytes) {
  require_form(kind <= Kind::table && !sources.empty() && !blocks.empty(), "the index is incomplete");
  Index rows = 0;
  for (const BlockEntry& block : blocks) {
    require_form(block.rows > 0 && block.rows <= most_block_rows &&
                     std::cmp_greater_equal(block.bytes, segments() * sizeof(SegmentEntry)) &&
                     block.bytes <= body_bytes,
                 "a block's size is out of range");
    body_bytes -= block.bytes;
    rows += block.rows;
  }
  require_form(body_bytes == 0, "the blocks do not fill the file");
  for (std::string& source : sources) source = escape(source);
  if (kind == Kind::libsvm) {
    require_form((range.first == 0 || range.first == 1) && range.largest >= 0 &&
                     range.columns() <= max_features && features >= 0 && features <= max_features,
                 "the number of features is out of range");
    return;
  }
  constexpr std::uint64_t most_index_columns = 1000;
  require_form(std::ranges::all_of(heading.names, is_utf8) && heading.index_columns <= most_index_columns &&
                   tallies.size() == heading.columns_read().size(),
               "the columns do not match their names");
  for (ColumnTally& tally : tallies) validate_tally(tally, sources.size(), rows);
  heading.description = escape(heading.description);
  for (std::string& warning : warnings) warning = escape(warning);
}

}  // namespace svrsqp::data
