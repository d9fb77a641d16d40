#include "expression/linear_rows.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>

namespace svrsqp::expression {

// One reverse pass. In a linear formula a step's adjoint is the same for all elements and all x.
LinearRows::LinearRows(const std::vector<Stage>& stages) : count_(stages[0].size) {
  std::vector<double> stage_weights(stages.size(), 1);
  std::vector<double> weights;
  for (std::size_t k = 0; k < stages.size(); ++k) {
    const Stage& stage = stages[k];
    const double repeats = k == 0 ? 1 : static_cast<double>(stage.size);  // A sum repeats each scalar in it
    weights.assign(stage.steps.size(), stage_weights[k]);
    for (Index step = std::ssize(stage.steps) - 1; step >= 0; --step) {
      const Operation& op = stage.steps[step];
      const double weight = weights[step];
      const Slopes slope = slopes(op, 0, 0, 0);
      if (op.a >= 0) weights[op.a] = weight * slope.a;
      if (op.b >= 0) weights[op.b] = weight * slope.b;
      if (op.kind == Kind::constant) constant_ += repeats * weight * op.number;
      if (op.kind == Kind::affine) constant_ += repeats * weight * op.offset;
      if (op.kind == Kind::total) stage_weights[op.index] = repeats * weight;
      if (op.kind == Kind::variable) shared_.push_back({op.index, 1, repeats * weight});
      if (op.kind == Kind::elements) (k == 0 ? diagonal_ : shared_).push_back({op.index, stage.size, weight});
    }
  }
  merge(shared_);
  merge(diagonal_);
}

void LinearRows::merge(std::vector<Run>& runs) {
  std::map<std::pair<Index, Index>, double> weights;
  for (const Run& run : runs) weights[{run.first, run.length}] += run.weight;
  runs.clear();
  for (const auto& [range, weight] : weights) {
    if (weight != 0) runs.push_back({range.first, range.second, weight});
  }
}

bool LinearRows::is_finite() const {
  const auto finite = [](const Run& run) { return std::isfinite(run.weight); };
  return std::isfinite(constant_) && std::ranges::all_of(shared_, finite) &&
         std::ranges::all_of(diagonal_, finite);
}

std::optional<SingleVariables> LinearRows::single_variables() const {
  if (shared_.size() + diagonal_.size() != 1) return std::nullopt;
  if (!shared_.empty() && (count_ > 1 || shared_[0].length > 1)) return std::nullopt;
  const Run& run = shared_.empty() ? diagonal_[0] : shared_[0];
  const double root = constant_ == 0 ? 0 : -constant_ / run.weight;  // Never −0
  if (!std::isfinite(root)) return std::nullopt;
  return SingleVariables{run.first, run.weight, root};
}

void LinearRows::evaluate(const Vector& x, Index first, Vector& values) {
  double shared = 0;
  for (const Run& run : shared_) shared += run.weight * x.segment(run.first, run.length).sum();
  auto rows = values.segment(first, count_);
  rows.setConstant(shared + constant_);
  for (const Run& run : diagonal_) rows += run.weight * x.segment(run.first, count_);
}

void LinearRows::add_jacobian(const Vector& /*x*/, Index first, Matrix& jacobian) {
  for (Index i = 0; i < count_; ++i) {
    auto row = jacobian.row(first + i);
    for (const Run& run : shared_) row.segment(run.first, run.length).array() += run.weight;
    for (const Run& run : diagonal_) row[run.first + i] += run.weight;
  }
}

}  // namespace svrsqp::expression
