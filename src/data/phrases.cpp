#include "data/phrases.hpp"

#include <algorithm>
#include <cstring>
#include <span>
#include <utility>

#include "data/pair_table.hpp"
#include "data/threads.hpp"
#include "kernels/parallel.hpp"

namespace svrsqp::data {
namespace {

constexpr Index widest_for_phrases = 1024;
constexpr Index fewest_rows_for_phrases = 2048;
constexpr Index phrase_sample = 2048;
constexpr Index symbols_per_copy = 16;  // A fixed length, so that most rows need no branch

Symbol row_end(const SparseView& rows) { return static_cast<Symbol>(rows.columns); }

/// Returns the text's new end, and may write `symbols_per_copy` beyond it.
inline Symbol* append_row(const SparseView& rows, Index row, Symbol* text) {
  const std::int32_t* const indices = rows.indices.data() + rows.starts[row];
  const Index length = rows.starts[row + 1] - rows.starts[row];
  if (rows.starts[row + 1] + symbols_per_copy <= std::ssize(rows.indices)) {
    for (Index k = 0; k < length; k += symbols_per_copy) {
      std::memcpy(text + k, indices + k, symbols_per_copy * sizeof(Symbol));
    }
  } else {
    std::copy_n(indices, length, text);
  }
  text[length] = row_end(rows);
  return text + length + 1;
}

/// Pairs, then pairs of pairs.
std::array<PairTable, 2> learn_phrases(const SparseView& rows, Phrases& phrases) {
  const auto sampled = [&](Index k) { return k * (std::ssize(rows.starts) - 1) / phrase_sample; };
  Index length = phrase_sample;
  for (Index k = 0; k < phrase_sample; ++k) length += rows.starts[sampled(k) + 1] - rows.starts[sampled(k)];
  std::vector<Symbol> room(length + symbols_per_copy);
  Symbol* end = room.data();
  for (Index k = 0; k < phrase_sample; ++k) end = append_row(rows, sampled(k), end);

  const std::span text(room.data(), end);
  PairTable pairs(text, row_end(rows), phrases);
  PairTable pairs_of_pairs(pairs.shorten(text), row_end(rows), phrases);
  return {std::move(pairs), std::move(pairs_of_pairs)};
}

/// Reserved pages that stay untouched cost nothing.
void reserve_chunks(const SparseView& rows, Index first, Index end, PhraseRows& spelt) {
  const Index entries = rows.starts[end] - rows.starts[first];
  const Index most_chunks = (entries / PhraseRows::chunk) + (end - first) + PhraseRows::spare_chunks;
  spelt.codes.reserve(most_chunks * PhraseRows::chunk);
  spelt.owners.reserve(most_chunks);
}

/// Spells rows a text at a time, in arrays that stay in the cache.
class Speller {
 public:
  /// Adds the rows' chunks to `spelt`, which has room for them, and notes in `starts` where each begins.
  void spell(const SparseView& all, Index first, Index end, std::span<const PairTable> rounds,
             PhraseRows& spelt, std::int64_t* starts) {
    const SparseView rows{all.columns, all.starts, all.indices};  // A local, which no store can alias
    for (Index row = first; row < end; first = row) {
      Symbol* last = text_;
      while (row < end && last < text_ + full_text) last = append_row(rows, row++, last);
      std::span<Symbol> text(text_, last);
      for (const PairTable& round : rounds) text = round.shorten(text);
      find_row_ends(text, row_end(rows));
      add_chunks(first, row - first, row_end(rows), spelt, starts + first);
    }
  }

 private:
  static constexpr Index chunk = PhraseRows::chunk;
  static constexpr Index full_text = 4096;
  static constexpr Index room = full_text + widest_for_phrases + (2 * symbols_per_copy);

  /// It also turns the symbols into codes.
  void find_row_ends(std::span<const Symbol> text, Symbol end) {
    constexpr Index batch = 8;  // Loads before the stores that depend on them, which is quicker
    for (Index k = 0; k < std::ssize(text); ++k) text_codes_[k] = static_cast<std::uint16_t>(2 * text[k]);
    for (Index first = 0, row = 0; first < std::ssize(text); first += batch) {
      bool is_end[batch];
      for (Index k = 0; k < batch; ++k) is_end[k] = text_[first + k] == end;
      for (Index k = 0; k < batch; ++k) {
        row_ends_[row] = static_cast<std::int32_t>(first + k);
        row += static_cast<Index>(is_end[k]);
      }
    }
  }

  void add_chunks(Index first, Index count, Symbol blank, PhraseRows& spelt, std::int64_t* starts) {
    std::uint16_t padding[PhraseRows::blanks + chunk];
    for (Index k = 0; k < std::ssize(padding); ++k) padding[k] = 2 * (blank + (k % PhraseRows::blanks));
    const Index before = std::ssize(spelt.owners);
    Index chunks = 0;
    for (Index row = 0, read = 0; row < count; read = row_ends_[row++] + 1) {
      const Index length = row_ends_[row] - read;
      const auto owner = static_cast<std::uint8_t>(first + row);
      starts[row] = before + chunks;
      for (Index k = 0; k < length; k += symbols_per_copy) {
        std::memcpy(&codes_[(chunk * chunks) + k], &text_codes_[read + k], symbols_per_copy * sizeof *codes_);
        std::memset(&owners_[chunks + (k / chunk)], owner, symbols_per_copy / chunk);
      }
      std::memcpy(&codes_[(chunk * chunks) + length], &padding[3U * owner % PhraseRows::blanks],
                  chunk * sizeof *codes_);
      chunks += static_cast<Index>(static_cast<std::size_t>(length + chunk - 1) / chunk);
    }
    spelt.codes.insert(spelt.codes.end(), codes_, codes_ + (chunk * chunks));
    spelt.owners.insert(spelt.owners.end(), owners_, owners_ + chunks);
  }

  Symbol text_[room] = {};
  std::uint16_t text_codes_[room] = {};
  std::int32_t row_ends_[room] = {};
  std::uint16_t codes_[2 * room] = {};  // At worst, a symbol and its row's end become a chunk
  std::uint8_t owners_[2 * room / chunk] = {};
};

}  // namespace

std::optional<PhraseRows> spell_with_phrases(const SparseView& rows) {
  const Index count = std::ssize(rows.starts) - 1;
  if (rows.columns > widest_for_phrases || count < fewest_rows_for_phrases) return std::nullopt;

  // Each thread spells a piece. The first piece then takes in the others.
  constexpr Index entries_per_thread = 50000;
  const int parts = granted_threads(std::ssize(rows.indices) / entries_per_thread);
  const auto first_row = [&](int part) { return count * part / parts; };
  std::vector<Speller> spellers(parts);
  std::vector<PhraseRows> pieces(parts);
  for (int part = 0; part < parts; ++part) {
    reserve_chunks(rows, first_row(part), part == 0 ? count : first_row(part + 1), pieces[part]);
  }
  PhraseRows& spelt = pieces[0];
  spelt.starts.resize(count + 1);
  const std::array rounds = learn_phrases(rows, spelt.phrases);
  kernels::for_each_part(parts, [&, starts = spelt.starts.data()](int part) {
    spellers[part].spell(rows, first_row(part), first_row(part + 1), rounds, pieces[part], starts);
  });
  for (int part = 1; part < parts; ++part) {
    const PhraseRows piece = std::move(pieces[part]);
    const Index before = std::ssize(spelt.owners);
    for (Index i = first_row(part), end = first_row(part + 1); i < end; ++i) spelt.starts[i] += before;
    spelt.codes.insert(spelt.codes.end(), piece.codes.begin(), piece.codes.end());
    spelt.owners.insert(spelt.owners.end(), piece.owners.begin(), piece.owners.end());
  }
  spelt.starts.back() = std::ssize(spelt.owners);
  spelt.codes.resize(spelt.codes.size() + (std::size_t{PhraseRows::spare_chunks} * PhraseRows::chunk));
  return std::move(spelt);
}

}  // namespace svrsqp::data
