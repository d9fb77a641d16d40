#include "data/phrases.hpp"

#include <algorithm>
#include <functional>

namespace svrsqp::data {
namespace {

using Symbol = std::uint16_t;

constexpr Index widest_for_phrases = 1024;
constexpr Index fewest_rows_for_phrases = 2048;
constexpr Index phrase_sample = 2048;
constexpr std::size_t phrases_per_round = 256;  // The tables of a pass stay in the first-level cache

/// One round of pairing: which two neighbours become which phrase.
class PairTable {
 public:
  explicit PairTable(std::size_t symbols) : symbols_(symbols), cells_(symbols * symbols) {}

  /// Counts the pairs that `shorten` would meet if it could join them all.
  void count(const Symbol* row, Index length) {
    for (Index k = 0; k + 1 < length; k += 2) {
      const std::size_t pair = row[k] * symbols_ + row[k + 1];
      if (cells_[pair]++ == 0) seen_.push_back(pair);
    }
  }

  /// Turns the most frequent pairs into phrases, numbered from the first free symbol.
  void choose(std::vector<std::array<Symbol, 2>>& phrases) {
    constexpr Symbol too_rare = 2;
    std::ranges::stable_sort(seen_, std::greater(), [&](std::size_t pair) { return cells_[pair]; });
    for (std::size_t rank = 0; rank < seen_.size(); ++rank) {
      const std::size_t pair = seen_[rank];
      const bool chosen = rank < phrases_per_round && cells_[pair] > too_rare;
      cells_[pair] = chosen ? static_cast<Symbol>(symbols_ + rank) : 0;
      if (chosen)
        phrases.push_back({static_cast<Symbol>(pair / symbols_), static_cast<Symbol>(pair % symbols_)});
    }
  }

  /// Rewrites the row in place, and returns its new length.
  Index shorten(Symbol* row, Index length) const {
    Index written = 0;
    Index k = 0;
    while (k + 1 < length) {
      const Symbol phrase = cells_[row[k] * symbols_ + row[k + 1]];
      row[written++] = phrase != 0 ? phrase : row[k];
      k += phrase != 0 ? 2 : 1;
    }
    if (k < length) row[written++] = row[k];
    return written;
  }

 private:
  std::size_t symbols_;
  std::vector<Symbol> cells_;  // First each pair's count, then its phrase or 0
  std::vector<std::size_t> seen_;
};

}  // namespace

std::optional<PhraseRows> spell_with_phrases(const SparseView& rows) {
  const Index count = std::ssize(rows.starts) - 1;
  if (rows.columns > widest_for_phrases || count < fewest_rows_for_phrases) return std::nullopt;

  std::vector<PairTable> rounds;
  std::vector<Symbol> row(rows.columns + PhraseRows::chunk);
  const auto spell = [&](Index i) {
    Index length = rows.starts[i + 1] - rows.starts[i];
    std::copy_n(rows.indices.begin() + rows.starts[i], length, row.begin());
    for (const PairTable& round : rounds) length = round.shorten(row.data(), length);
    return length;
  };

  PhraseRows spelt;
  for (int round = 0; round < 2; ++round) {  // Pairs, then pairs of pairs
    PairTable table(rows.columns + PhraseRows::blanks + spelt.phrases.size());
    for (Index k = 0; k < phrase_sample; ++k) {
      const Index length = spell(k * count / phrase_sample);
      table.count(row.data(), length);
    }
    table.choose(spelt.phrases);
    rounds.push_back(std::move(table));
  }

  // Reserved pages that stay untouched cost nothing.
  const std::size_t most_chunks = rows.indices.size() / PhraseRows::chunk + count + PhraseRows::spare_chunks;
  spelt.codes.reserve(most_chunks * PhraseRows::chunk);
  spelt.owners.reserve(most_chunks);
  spelt.starts.reserve(count + 1);
  for (Index i = 0; i < count; ++i) {
    spelt.starts.push_back(std::ssize(spelt.owners));
    const Index length = spell(i);
    for (Index k = 0; k < PhraseRows::chunk; ++k) {
      row[length + k] = static_cast<Symbol>(rows.columns + (k + 3 * i) % PhraseRows::blanks);
    }
    for (Index first = 0; first < length; first += PhraseRows::chunk) {
      for (Index k = first; k < first + PhraseRows::chunk; ++k) spelt.codes.push_back(2 * row[k]);
      spelt.owners.push_back(static_cast<std::uint8_t>(i));
    }
  }
  spelt.starts.push_back(std::ssize(spelt.owners));
  spelt.codes.resize(spelt.codes.size() + PhraseRows::spare_chunks * PhraseRows::chunk);
  return spelt;
}

}  // namespace svrsqp::data
