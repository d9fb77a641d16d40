#include "model/collinear_columns.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <optional>
#include <vector>

#include "data/text.hpp"
#include "model/null_model.hpp"
#include "model/row_sample.hpp"
#include "solver/automatic/strategy.hpp"
#include "solver/triangular_factor.hpp"

namespace svrsqp::model {
namespace {

// The shares of a column's length that lie outside the others' span. Below the first it is rounding.
constexpr double dependent = 1e-13;
constexpr double hidden = 1e-6;

struct SampledColumn {
  Index column = 0;
  std::vector<Index> rows{};
  std::vector<double> values{};

  /// How much the nonzero entries differ, as a share of the largest.
  double spread() const {
    const auto [least, most] = std::ranges::minmax(values);
    return (most - least) / std::max(-least, most);
  }
};

struct Sample {
  Index rows = 0;
  std::vector<SampledColumn>
      columns;  // Those with enough entries to judge: numbers before indicators, and the fullest first
};

Sample sample_columns(const Terms& terms) {
  constexpr Index most_rows = 512;
  constexpr Index fewest_entries = 4;
  Sample sample;
  const std::vector<SampledEntry> entries = sample_entries(terms.division(), most_rows);
  std::vector<Index> counts(terms.data().columns(), 0);
  for (const SampledEntry& entry : entries) {
    if (entry.column >= 0) ++counts[entry.column];
  }
  std::vector<std::size_t> places(counts.size());
  for (Index j = 0; j < std::ssize(counts); ++j) {
    places[j] = sample.columns.size();
    if (counts[j] >= fewest_entries) sample.columns.push_back({j});
  }
  for (const auto& [j, value] : entries) {
    if (j < 0) ++sample.rows;
    if (j < 0 || counts[j] < fewest_entries) continue;
    SampledColumn& column = sample.columns[places[j]];
    column.rows.push_back(sample.rows - 1);
    column.values.push_back(value - (terms.centres().size() > 0 ? terms.centres()[j] : 0));
  }
  std::ranges::stable_sort(sample.columns, std::greater(),
                           [](const SampledColumn& column) { return column.rows.size(); });
  std::ranges::stable_partition(sample.columns,
                                [](const SampledColumn& column) { return column.spread() > 0; });
  return sample;
}

// `ridge` is the size of an entry whose curvature equals the ridge's.
std::optional<Index> find_collinear_column(const Sample& sample, double ridge) {
  const auto is_hidden = [&](const SampledColumn& column, double share) {
    const double size =
        Vector::Map(column.values.data(), std::ssize(column.values)).norm() / std::sqrt(sample.rows);
    return share > dependent && share < hidden && ridge < hidden * size;
  };
  // It is all but a multiple of its own indicator, which other columns may well add up to.
  for (const SampledColumn& column : sample.columns) {
    if (is_hidden(column, column.spread())) return column.column;
  }
  const Index count = std::min({std::ssize(sample.columns), sample.rows / 4, Index{128}});
  if (count == 0 || !(sample.columns[0].spread() > 0)) return std::nullopt;
  Matrix block = Matrix::Zero(sample.rows, 1 + count);
  block.col(0).setOnes();
  for (Index k = 0; k < count; ++k) {
    const SampledColumn& column = sample.columns[k];
    block.col(1 + k)(column.rows) = Vector::Map(column.values.data(), std::ssize(column.values));
  }
  const Vector remainders = solver::pivoted_remainders(std::move(block), [](double /*work*/) {});
  for (Index k = 0; k < count; ++k) {
    if (is_hidden(sample.columns[k], remainders[1 + k])) return sample.columns[k].column;
  }
  return std::nullopt;
}

}  // namespace

void doubt_wide_fit(Terms& terms, const Objective& objective, double l2, double tol, Result& result) {
  if (result.status != Status::converged ||
      solver::choose_regime(objective, solver::complete_traits(objective), {}) !=
          solver::Regime::limited_memory)
    return;
  const double ridge = std::sqrt(l2 / response_scales(terms).curvature);
  if (ridge >= hidden * terms.column_magnitudes().maxCoeff()) return;
  const std::optional<Index> column = find_collinear_column(sample_columns(terms), ridge);
  if (!column) return;
  std::string doubt = fmt::format(
      "column {} is a combination of others to six digits or more, and a fit this wide cannot find the "
      "effect of the rest; "
      "subtract what it shares with them, such as the origin of a time, or drop it",
      data::excerpt(terms.data().names()[*column]));
  if (result.stationarity <= tol) return result.warnings.push_back(std::move(doubt));
  result.status = Status::stalled;
  result.message = std::move(doubt);
}

}  // namespace svrsqp::model
