#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <svrsqp/dataset.hpp>
#include <vector>

namespace svrsqp::data {

using Phrases = std::vector<std::array<std::uint16_t, 2>>;

/// A second, shorter spelling of rows whose entries are all equal, as in one-hot data.
///
/// A row is a list of symbols. A symbol is a column, a blank, or a phrase: two earlier symbols that often
/// stand side by side. A product with x then costs one addition for each phrase, once, and one for each
/// symbol of a row. Rows are padded with blanks to whole chunks, so that a pass is one loop over chunks with
/// no branch per row.
struct PhraseRows {
  static constexpr int chunk = 4;
  static constexpr int blanks =
      8;  ///< The symbols after the columns. Several, so that sums into them overlap
  static constexpr int spare_chunks = 8;  ///< After the last row, for readers that copy a fixed length

  Phrases phrases;                   ///< The symbols after the blanks
  std::vector<std::uint16_t> codes;  ///< Twice each symbol, which saves the kernels a shift
  std::vector<std::uint8_t> owners;  ///< Each chunk's row, modulo 256
  std::vector<std::int64_t> starts;  ///< Each row's first chunk, and then the end
};

/// Nothing if the rows are too few or too wide for it to pay.
std::optional<PhraseRows> spell_with_phrases(const SparseView& rows);

}  // namespace svrsqp::data
