#pragma once

#include <map>
#include <string>
#include <svrsqp/table.hpp>
#include <unordered_map>
#include <vector>

#include "data/row_origins.hpp"
#include "data/table/roles.hpp"

namespace svrsqp::data {

/// One column's levels in a fitted model, and a count of the values that are not among them.
class KnownLevels {
 public:
  static constexpr std::int32_t unseen = -1;

  KnownLevels(std::string column, const std::vector<std::string>& levels);

  /// For each level of a text column, its index in the model. A number also matches another spelling.
  std::vector<std::int32_t> match(const Column& column);

  void count_unseen(const std::string& value, Index rows);
  void report(std::vector<UnseenValue>& values) const;

 private:
  std::string column_;
  std::unordered_map<std::string, std::int32_t> by_text_;
  std::unordered_map<double, std::int32_t> by_number_;
  std::map<std::string, Index> unseen_;
  Index other_unseen_ = 0;
};

/// Gives blocks of new rows the columns of a fitted model.
class Encoder {
 public:
  explicit Encoder(Schema schema);

  const Schema& schema() const { return schema_; }

  /// The columns must be valid, and have at least one row. Unseen values are counted over all calls.
  EncodedRows encode(std::vector<Column> columns, const RowOrigins& origins);

 private:
  std::vector<double> encode_targets(Column column);
  void place_features(std::vector<Column>& columns, const NameIndex& index, const RowOrigins& origins,
                      EncodedRows& encoded);

  Schema schema_;
  std::vector<KnownLevels> levels_;  // For each categorical feature
  KnownLevels labels_;
};

}  // namespace svrsqp::data
