#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "data/phrases.hpp"

namespace svrsqp::data {

using Symbol = std::int32_t;  // As wide as a column index, so that rows are copied as they are

/// One round of pairing: which two neighbours become which phrase.
///
/// The rows' lengths would defeat the branch predictor, so it works on texts: one or more rows, each followed
/// by `end`, which is the first blank.
class PairTable {
 public:
  /// Adds the sample's most frequent pairs to `phrases`, numbered from the first free symbol.
  PairTable(std::span<const Symbol> sample, Symbol end, Phrases& phrases);

  /// Joins pairs from the left, in place, and returns the shorter text.
  std::span<Symbol> shorten(std::span<Symbol> text) const;

 private:
  std::vector<std::size_t> frequent_pairs(std::span<const Symbol> text);

  Symbol end_;
  std::size_t symbols_;
  std::vector<std::uint16_t> cells_;  // First each pair's count, then its phrase or else its left symbol
};

}  // namespace svrsqp::data
