#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "data/phrases.hpp"

namespace svrsqp::data {

class Chunk;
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
  std::span<const double> records;           ///< The owner of the data set's other rows owns these too
  Phrases phrases;
};

/// Writes a table's rows as records.
class RecordCoder {
 public:
  /// Nothing if the rows are too few, too wide or too sparse for it to pay.
  static std::optional<RecordCoder> plan(std::span<const Placement> features, Index rows, Index entries,
                                         Index width);

  /// All but the records.
  const CodedRows& shape() const { return shape_; }

  /// For the features that were planned for.
  void write(Chunk& chunk, std::span<const Placement> features, double* records) const;

 private:
  /// Categorical features that share a symbol.
  struct Group {
    std::vector<std::size_t> members;
    std::vector<std::uint16_t>
        symbols;  // For each combination of their levels; the last member's varies fastest
  };

  bool group(std::span<const Placement> features, Index width);

  CodedRows shape_;
  std::vector<Group> groups_;
};

}  // namespace svrsqp::data
