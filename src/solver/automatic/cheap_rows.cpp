#include "solver/automatic/cheap_rows.hpp"

#include <cmath>
#include <svrsqp/sum_constraints.hpp>
#include <tuple>
#include <vector>

#include "solver/automatic/feasibility_search.hpp"

namespace svrsqp::solver {
namespace {

bool is_linear_block(const Constraints& block) { return block.is_linear(); }

bool takes_no_pass(const Constraints& block) {
  return block.is_linear() || dynamic_cast<const SumConstraints*>(&block) == nullptr;
}

// A curved row's entries depend on the point, so they only count for variables that no linear row has.
Matrix telling_entries(const ConstraintStack& rows) {
  Matrix entries = rows.jacobian();
  for (Index j = 0; j < entries.cols(); ++j) {
    bool is_in_linear_row = false;
    for (Index i = 0; i < entries.rows(); ++i) is_in_linear_row |= rows.is_linear(i) && entries(i, j) != 0;
    for (Index i = 0; is_in_linear_row && i < entries.rows(); ++i) {
      if (!rows.is_linear(i)) entries(i, j) = 0;
    }
  }
  return entries;
}

// Geometric scaling: units that bring the nonzero entries of each row and column about 1, and with them
// the rows' violations.
Vector equilibrating_units(const Matrix& jacobian, const Vector& excess) {
  constexpr int rounds = 4;
  Vector row_logs = Vector::Zero(jacobian.rows());
  Vector column_logs = Vector::Zero(jacobian.cols());
  std::vector<std::tuple<Index, Index, double>> logs;
  Vector row_counts = row_logs;
  Vector column_counts = column_logs;
  for (Index i = 0; i < jacobian.rows(); ++i) {
    for (Index j = 0; j < jacobian.cols(); ++j) {
      if (!std::isnormal(jacobian(i, j))) continue;
      logs.emplace_back(i, j, std::logb(jacobian(i, j)));
      ++row_counts[i];
      ++column_counts[j];
    }
  }
  for (int round = 0; round < rounds; ++round) {
    row_logs.setZero();
    for (const auto& [i, j, log] : logs) row_logs[i] -= (log + column_logs[j]) / row_counts[i];
    column_logs.setZero();
    for (const auto& [i, j, log] : logs) column_logs[j] -= (log + row_logs[i]) / column_counts[j];
  }
  double distance_log = -infinity;
  for (Index i = 0; i < excess.size(); ++i) {
    if (row_counts[i] > 0 && excess[i] != 0)
      distance_log = std::max(distance_log, std::logb(excess[i]) + row_logs[i]);
  }
  if (std::isfinite(distance_log)) column_logs.array() += distance_log;
  return column_logs.unaryExpr([](double log) { return std::exp2(std::round(log)); });
}

}  // namespace

std::optional<Ending> CheapRows::find_conflict(ConstraintStack& rows) const {
  Point start(frame_.point.x, rows.count());
  start.objective = frame_.point.objective;
  start.gradient = frame_.point.gradient;
  rows.evaluate(start.x, start.residuals);
  if (rows.feasibility(start.residuals) == 0) return std::nullopt;
  rows.update_jacobian(start.x);
  Frame frame(rows, frame_.separable, start,
              equilibrating_units(telling_entries(rows), rows.excess(start.residuals)), frame_.threads);
  frame.settle();
  const FeasibilityTest test(rows, frame_.separable, start, frame_.units.unit, options_.tol);
  Restoration restoration(frame, test);
  std::optional<Ending> ending = FeasibilitySearch(frame, restoration, monitor_, options_.seed).run(start);
  return ending && ending->status == Status::infeasible ? ending : std::nullopt;
}

std::optional<Ending> CheapRows::find_conflict_in_parts() const {
  if (frame_.constraints.is_linear()) return std::nullopt;
  Index searched = 0;
  for (const auto include : {is_linear_block, takes_no_pass}) {
    ConstraintStack rows(problem_.constraints, frame_.point.x.size(), include);
    if (rows.count() == searched || rows.count() == frame_.constraints.count()) continue;
    searched = rows.count();
    if (auto ending = find_conflict(rows)) return ending;
  }
  return std::nullopt;
}

std::optional<Ending> CheapRows::find_conflict_in_whole() const {
  if (frame_.model == nullptr || frame_.constraints.sums().take_passes()) return std::nullopt;
  ConstraintStack rows(problem_.constraints, frame_.point.x.size());
  return find_conflict(rows);
}

}  // namespace svrsqp::solver
