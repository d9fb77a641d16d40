#include "model/row_sample.hpp"

#include <algorithm>

#include "model/design.hpp"

namespace svrsqp::model {

std::vector<SampledEntry> sample_entries(const data::Division& rows, Index most_rows) {
  struct Enough {};  // Nothing else ends a visit early, and the other pieces would cost a pass
  const Index wanted = std::max<Index>(1, most_rows / rows.ranks.size());
  std::vector<SampledEntry> entries;
  const auto take_from = [&](const Dataset& piece) {
    const Design design(piece);
    const Vector& weights = piece.weights();
    const Index count = std::min(wanted, piece.rows());
    for (Index k = 0; k < count; ++k) {
      const Index end = (k + 1) * piece.rows() / count;
      Index row = k * piece.rows() / count;
      while (row < end && weights.size() > 0 && weights[row] == 0) ++row;
      if (row == end) continue;
      entries.push_back({-1, 0});
      design.for_each_entry(row, [&](Index j, double value) {
        if (value != 0) entries.push_back({j, value});
      });
    }
    if (rows.is_streamed && !entries.empty()) throw Enough();
  };
  rows.ranks.together([&] {
    try {
      rows.for_each_piece(data::Detail::rows, take_from);
    } catch (const Enough&) {
      return;
    }
  });
  return rows.ranks.join(std::move(entries));
}

}  // namespace svrsqp::model
