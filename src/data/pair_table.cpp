#include "data/pair_table.hpp"

#include <algorithm>
#include <array>
#include <cstring>
#include <functional>

namespace svrsqp::data {

PairTable::PairTable(std::span<const Symbol> sample, Symbol end, Phrases& phrases)
    : end_(end), symbols_(end + PhraseRows::blanks + phrases.size()), cells_(symbols_ * symbols_) {
  const std::vector<std::size_t> chosen = frequent_pairs(sample);
  for (std::size_t left = 0; left < symbols_; ++left) {
    std::fill_n(&cells_[left * symbols_], symbols_, static_cast<std::uint16_t>(left));
  }
  for (std::size_t phrase = symbols_; const std::size_t pair : chosen) {
    cells_[pair] = static_cast<std::uint16_t>(phrase++);
    phrases.push_back(
        {static_cast<std::uint16_t>(pair / symbols_), static_cast<std::uint16_t>(pair % symbols_)});
  }
}

// Counts the pairs that `shorten` would meet if it could join them all.
std::vector<std::size_t> PairTable::frequent_pairs(std::span<const Symbol> text) {
  std::vector<std::size_t> seen;
  for (std::size_t k = 0; k < text.size(); k += text[k] == end_ ? 1 : 2) {
    if (text[k] == end_ || text[k + 1] == end_) continue;
    const std::size_t pair = (text[k] * symbols_) + text[k + 1];
    if (cells_[pair]++ == 0) seen.push_back(pair);
  }
  constexpr std::size_t phrases_per_round = 256;  // The tables of a pass stay in the first-level cache
  constexpr Symbol too_rare = 2;
  std::erase_if(seen, [&](std::size_t pair) { return cells_[pair] <= too_rare; });
  std::ranges::stable_sort(seen, std::greater(), [&](std::size_t pair) { return cells_[pair]; });
  seen.resize(std::min(seen.size(), phrases_per_round));
  return seen;
}

std::span<Symbol> PairTable::shorten(std::span<Symbol> text) const {
  // Each step waits for its lookup, so several runs of rows take turns.
  constexpr std::size_t lanes = 6;
  std::array<Symbol*, lanes + 1> edges{text.data()};
  for (std::size_t k = 1; k <= lanes; ++k) {
    edges[k] = std::find(&text[(text.size() - 1) * k / lanes], &text.back(), end_) + 1;
  }
  const auto step = [cells = cells_.data(),
                     symbols = static_cast<std::uint32_t>(symbols_)](const Symbol*& read) {
    const std::uint32_t cell = cells[static_cast<std::uint32_t>((read[0] * symbols) + read[1])];
    read += 1 + static_cast<Index>(cell >= symbols);
    return static_cast<Symbol>(cell);
  };
  std::array<const Symbol*, lanes> reads{};
  std::copy_n(edges.begin(), lanes, reads.begin());
  Index written = 0;
  for (Index safe = 1; safe > 0;) {
    safe = std::ssize(text);
    for (std::size_t k = 0; k < lanes; ++k) safe = std::min(safe, (edges[k + 1] - 1 - reads[k]) / 2);
    for (const Index stop = written + safe; written < stop; ++written) {
      for (std::size_t k = 0; k < lanes; ++k) edges[k][written] = step(reads[k]);
    }
  }
  Symbol* end = text.data();
  for (std::size_t k = 0; k < lanes; ++k) {
    if (edges[k] == edges[k + 1]) continue;
    std::memmove(end, edges[k], written * sizeof(Symbol));
    for (end += written; reads[k] + 1 < edges[k + 1];) *end++ = step(reads[k]);
    *end++ = end_;
  }
  return {text.data(), end};
}

}  // namespace svrsqp::data
