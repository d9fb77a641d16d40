#include "model/column_profile.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <span>
#include <vector>

#include "data/storage.hpp"
#include "model/design.hpp"
#include "model/median.hpp"
#include "model/row_sample.hpp"

namespace svrsqp::model {
namespace {

// The sampled values, column after column.
class ColumnSample {
 public:
  ColumnSample(const std::vector<SampledEntry>& entries, Index columns) : starts_(columns + 2, 0) {
    for (const SampledEntry& entry : entries) entry.column < 0 ? ++rows_ : ++starts_[entry.column + 2];
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
    values_.resize(starts_.back());
    for (const SampledEntry& entry : entries) {
      if (entry.column >= 0) values_[starts_[entry.column + 1]++] = entry.value;
    }
  }

  Index rows() const { return rows_; }
  std::span<double> of(Index column) {
    return std::span(values_).subspan(starts_[column], starts_[column + 1] - starts_[column]);
  }

 private:
  Index rows_ = 0;
  std::vector<Index> starts_;
  std::vector<double> values_;
};

// The median, if most values are so near it that the column is all but a multiple of the intercept's, and
// else 0. Subtracting one of the values from others that are near is exact.
double centre_of(std::span<double> values, double magnitude) {
  constexpr double nearness = 1.0 / 32;
  // An indicator that is nearly always on looks the same in a sample, and has zeros that rule centring out.
  if (std::ranges::all_of(values, [&](double value) { return std::abs(value) == magnitude; })) return 0;
  const double median = median_in(values);
  const auto is_near = [&](double value) { return std::abs(value - median) <= nearness * std::abs(median); };
  return 4 * std::ranges::count_if(values, is_near) > 3 * std::ssize(values) ? median : 0;
}

// Keeps the centres of the columns that have no zero, and finds their magnitudes.
void confirm_centres(const data::Division& rows, ColumnProfile& profile) {
  Vector largest = Vector::Zero(profile.centres.size());
  Vector counts = largest;
  rows.ranks.together([&] {
    rows.for_each_piece(data::Detail::rows, [&](const Dataset& piece) {
      const Design design(piece);
      for (Index row = 0; row < piece.rows(); ++row) {
        design.for_each_entry(row, [&](Index j, double value) {
          largest[j] = std::max(largest[j], std::abs(value - profile.centres[j]));
          counts[j] += value != 0 ? 1 : 0;
        });
      }
    });
  });
  rows.ranks.keep_largest({largest.data(), static_cast<std::size_t>(largest.size())});
  rows.ranks.add_up({counts.data(), static_cast<std::size_t>(counts.size())});
  const Eigen::ArrayX<bool> is_centred = profile.centres.array() != 0 &&
                                         counts.array() == static_cast<double>(rows.rows) &&
                                         largest.array().isFinite();
  profile.centres = is_centred.select(profile.centres, 0.0);
  profile.magnitudes = is_centred.select(largest, profile.magnitudes);
}

}  // namespace

ColumnProfile profile_columns(const Dataset& data, const data::Division& rows, bool may_centre) {
  constexpr double outlying = 100;  // Times the median magnitude
  constexpr Index sampled_rows = 31;
  constexpr Index fewest_values = 5;
  const Index n = data.columns();
  ColumnSample sample(sample_entries(rows, sampled_rows), n);
  ColumnProfile profile{.centres = Vector::Zero(n), .magnitudes = data.storage().column_magnitudes};
  for (Index j = 0; may_centre && j < n; ++j) {
    if (std::ssize(sample.of(j)) == sample.rows())
      profile.centres[j] = centre_of(sample.of(j), profile.magnitudes[j]);
  }
  if (!profile.centres.isZero(0)) confirm_centres(rows, profile);

  profile.typical = (profile.magnitudes.array() > 0).select(profile.magnitudes, 1.0);
  for (Index j = 0; j < n; ++j) {
    const std::span<double> values = sample.of(j);
    if (std::ssize(values) < fewest_values) continue;
    for (double& value : values) value = std::abs(value - profile.centres[j]);
    const auto is_small = [&](double value) { return value > 0 && outlying * value < profile.typical[j]; };
    if (2 * std::ranges::count_if(values, is_small) <= std::ssize(values)) continue;
    profile.typical[j] = outlying * median_in(values);
  }
  if (profile.centres.isZero(0)) profile.centres = profile.magnitudes = Vector();
  return profile;
}

}  // namespace svrsqp::model
