#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "data/phrases.hpp"

namespace svrsqp::data {

struct Placement;

/// A second, shorter form of a table that has both numeric and categorical columns.
///
/// A row is a record of fixed length: its numbers, then 16-bit symbols, padded to a whole double. The symbols
/// are those of PhraseRows. Categorical columns with few levels share one, a phrase that stands for a level
/// of each.
struct CodedRows {
  std::vector<std::int32_t> number_columns;  ///< The data set's column for each number
  Index symbols = 0;                         ///< In a record
  Index stride = 0;                          ///< A record's length, in doubles
  std::vector<double> records;
  Phrases phrases;
};

/// Nothing if the rows are too few, too wide or too sparse for it to pay.
std::optional<CodedRows> code_rows(std::span<const Placement> features, Index rows, Index width);

}  // namespace svrsqp::data
