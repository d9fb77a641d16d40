#include "data/table/encoder.hpp"

#include <cmath>

#include "data/columns.hpp"
#include "data/table/levels.hpp"
#include "data/table/placement.hpp"
#include "data/table/row_census.hpp"

namespace svrsqp {
namespace data {
namespace {

std::size_t position_of(const std::string& name, const NameIndex& index, const RowOrigins& origins) {
  if (const std::string fault = index.fault(name); !fault.empty()) origins.fail(fault);
  return index.position(name);
}

/// offset + log(exposure) from numeric columns, either of which may be null. It is NaN where one is missing.
std::vector<double> total_offsets(const Column* offset, const Column* exposure, const RowOrigins& origins) {
  std::vector<double> totals = offset != nullptr ? offset->numbers : std::vector<double>();
  if (exposure == nullptr) return totals;
  totals.resize(exposure->numbers.size());
  for (Index i = 0; i < std::ssize(totals); ++i) {
    const double value = exposure->numbers[i];
    if (value <= 0) origins.fail(i, exposure_fault(exposure->name, value));
    totals[i] += std::log(value);
  }
  return totals;
}

void mark_incomplete(std::vector<double>& values, EncodedRows& encoded) {
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (!std::isnan(values[i])) continue;
    encoded.incomplete[i] = true;
    values[i] = 0;
  }
}

}  // namespace

KnownLevels::KnownLevels(std::string column, const std::vector<std::string>& levels)
    : column_(std::move(column)) {
  for (std::int32_t k = 0; k < std::ssize(levels); ++k) {
    by_text_.emplace(levels[k], k);
    // Beyond this, different whole numbers can be the same double.
    constexpr double largest_exact = 9e15;
    const double number = number_or_truth(levels[k]);
    const bool is_truth = !std::isnan(truth_value(levels[k]));  // It never displaces the level 0 or 1
    if (std::abs(number) < largest_exact && !by_number_.emplace(number, k).second && !is_truth)
      by_number_[number] = unseen;
  }
}

std::vector<std::int32_t> KnownLevels::match(const Column& column) {
  const std::vector<Index> counts = count_codes(column);
  std::vector<std::int32_t> matches(column.levels.size(), unseen);
  for (std::size_t k = 0; k < matches.size(); ++k) {
    if (const auto text = by_text_.find(column.levels[k]); text != by_text_.end()) {
      matches[k] = text->second;
    } else if (const auto number = by_number_.find(number_or_truth(column.levels[k]));
               number != by_number_.end()) {
      matches[k] = number->second;
    }
    if (matches[k] == unseen) count_unseen(column.levels[k], counts[k + 1]);
  }
  return matches;
}

void KnownLevels::count_unseen(const std::string& value, Index rows) {
  constexpr std::size_t most_values = 100;
  (unseen_.size() < most_values || unseen_.contains(value) ? unseen_[value] : other_unseen_) += rows;
}

void KnownLevels::report(std::vector<UnseenValue>& values) const {
  for (const auto& [value, rows] : unseen_) values.push_back({column_, value, rows});
  if (other_unseen_ > 0) values.push_back({column_, "", other_unseen_});
}

Encoder::Encoder(Schema schema) : schema_(std::move(schema)), labels_(schema_.target, schema_.labels) {
  for (const Feature& feature : schema_.features) {
    if (!feature.levels.empty()) levels_.emplace_back(feature.name, feature.levels);
  }
}

std::vector<double> Encoder::encode_targets(Column column) {
  if (schema_.labels.empty() && !is_text(column)) return std::move(column.numbers);
  make_levels(column);
  std::vector<double> values{missing_number};  // By code + 1
  if (schema_.labels.empty()) {
    const std::vector<Index> counts = count_codes(column);
    for (const std::string& level : column.levels) {
      values.push_back(number_or_truth(level));
      if (std::isnan(values.back())) labels_.count_unseen(level, counts[values.size() - 1]);
    }
  } else {
    for (const std::int32_t label : labels_.match(column)) {
      values.push_back(label == KnownLevels::unseen ? missing_number : label);
    }
  }
  std::vector<double> targets;
  targets.reserve(column.codes.size());
  for (const std::int32_t code : column.codes) targets.push_back(values[code + 1]);
  return targets;
}

void Encoder::place_features(std::vector<Column>& columns, const NameIndex& index, const RowOrigins& origins,
                             EncodedRows& encoded) {
  const Index rows = std::ssize(encoded.incomplete);
  std::vector<bool> is_placed(columns.size());
  columns.reserve(columns.size() + schema_.features.size());
  std::vector<Placement> features;
  auto known = levels_.begin();
  std::int32_t first = 0;
  for (const Feature& feature : schema_.features) {
    std::size_t k = position_of(feature.name, index, origins);
    if (is_placed[k]) {  // A schema may name a column twice.
      columns.push_back(columns[k]);
      k = columns.size() - 1;
    } else {
      is_placed[k] = true;
    }
    Column& column = columns[k];
    Placement& placement = features.emplace_back(k, feature, first);
    first += placement.width;
    if (feature.levels.empty()) {
      make_numbers(column, origins);
      mark_incomplete(column.numbers, encoded);
      continue;
    }
    make_levels(column);
    name_missing_level(column);
    placement.place_levels(known->match(column), KnownLevels::unseen);
    (known++)->report(encoded.unseen_levels);
  }

  SparseRows& sparse = encoded.features;
  sparse.columns = first;
  sparse.starts.resize(rows + 1);
  const TablePiece piece = piece_of(columns, 0, rows, origins);
  Index entry = 0;
  for (Chunk chunk(piece); chunk.next();) {
    sparse.indices.resize(entry + (chunk.size() * features.size()));
    sparse.values.resize(sparse.indices.size());
    entry =
        place_sparse(chunk, features, entry,
                     {sparse.starts.data() + chunk.row(0) + 1, sparse.indices.data(), sparse.values.data()});
  }
  sparse.indices.resize(entry);
  sparse.values.resize(entry);
}

EncodedRows Encoder::encode(std::vector<Column> columns, const RowOrigins& origins) {
  std::vector<std::string> names;
  names.reserve(columns.size());
  for (const Column& column : columns) names.push_back(column.name);
  const NameIndex index(names);
  const auto find = [&](const std::string& name) -> Column& {
    return columns[position_of(name, index, origins)];
  };
  const auto numeric = [&](const std::string& name) -> const Column* {
    if (name.empty()) return nullptr;
    make_numbers(find(name), origins);
    return &find(name);
  };

  const Index rows = length(columns.front());
  EncodedRows encoded{.offsets = total_offsets(numeric(schema_.offset), numeric(schema_.exposure), origins),
                      .incomplete = std::vector<bool>(rows)};
  mark_incomplete(encoded.offsets, encoded);
  if (!schema_.target.empty() && index.has(schema_.target))
    encoded.targets = encode_targets(find(schema_.target));
  if (const Column* weights = index.has(schema_.weights) ? numeric(schema_.weights) : nullptr) {
    for (const double weight : weights->numbers)
      encoded.weights.push_back(weight < 0 ? missing_number : weight);
  }

  place_features(columns, index, origins, encoded);
  labels_.report(encoded.unseen_labels);
  return encoded;
}

}  // namespace data

EncodedRows encode_rows(std::vector<Column> columns, const Schema& schema) {
  data::require_table(columns);
  return data::Encoder(schema).encode(std::move(columns), {});
}

}  // namespace svrsqp
