#include "solver/constraint_stack.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "kernels/huge_pages.hpp"
#include "solver/cancelling_terms.hpp"
#include "solver/dense_products.hpp"
#include "solver/evaluation.hpp"

namespace svrsqp::solver {

ConstraintStack::ConstraintStack(const std::vector<std::shared_ptr<Constraints>>& blocks, Index dimension,
                                 bool (*include)(const Constraints& block)) {
  Index rows = 0;
  Index stated_rows = 0;
  for (const auto& block : blocks) {
    const Index count = block->count();
    stated_rows += count;
    if (count == 0 || (include != nullptr && !include(*block))) continue;
    blocks_.push_back({block.get(), rows, stated_rows - count, count, block->is_linear(), {}, {}});
    linear_ = linear_ && blocks_.back().linear;
    sums_.consider(*block);
    rows += count;
  }
  constexpr double most_entries = 5e8;
  if (static_cast<double>(rows) * static_cast<double>(dimension) > most_entries) {
    throw std::invalid_argument(
        fmt::format("there are {} constraints on {} variables; their product must be at most {:.0f}", rows,
                    dimension, most_entries));
  }
  offsets_.resize(rows);
  limits_ = {Vector(rows), Vector(rows)};
  jacobian_.resize(rows, dimension);
  kernels::prefer_huge_pages(jacobian_);
  for (Block& block : blocks_) {
    Vector lower = Vector::Zero(block.count);
    Vector upper = lower;
    block.source->limits(lower, upper);
    require_size(lower, block.count, "a block's lower limits");
    require_size(upper, block.count, "a block's upper limits");
    for (Index i = 0; i < block.count; ++i) {
      if (lower[i] <= upper[i] && lower[i] < infinity && upper[i] > -infinity) continue;
      throw std::invalid_argument(fmt::format("the limits of {} are {} and {}; a number must lie within them",
                                              name(block.first + i), lower[i], upper[i]));
    }
    const Vector offsets = (lower.array() == upper.array()).select(lower, 0.0);
    offsets_.segment(block.first, block.count) = offsets;
    limits_.lower.segment(block.first, block.count) = lower - offsets;
    limits_.upper.segment(block.first, block.count) = upper - offsets;
    has_inequalities_ = has_inequalities_ || lower != upper;
    block.values.setZero(block.count);
  }
  stated_limits_ = limits_;
}

void ConstraintStack::widen(const Vector& margins) {
  for (Index i = 0; i < count(); ++i) {
    if (is_linear(i)) continue;
    limits_.lower[i] = stated_limits_.lower[i] - margins[i];
    limits_.upper[i] = stated_limits_.upper[i] + margins[i];
    has_inequalities_ = true;
  }
}

const ConstraintStack::Block& ConstraintStack::block_of(Index row) const {
  return *std::ranges::partition_point(blocks_,
                                       [&](const Block& block) { return block.first + block.count <= row; });
}

std::string ConstraintStack::name(Index row) const {
  constexpr std::size_t longest = 200;
  const Block& block = block_of(row);
  const std::string text = block.source->name(row - block.first);
  return text.empty() || text.size() > longest
             ? fmt::format("constraint {}", block.first_stated + row - block.first + 1)
             : fmt::format("'{}'", text);
}

double ConstraintStack::feasibility(const Vector& residuals) const {
  return has_inequalities_ ? largest_magnitude(stated_limits_.excess(residuals))
                           : largest_magnitude(residuals);
}

double ConstraintStack::slack(Index row, double residual) const {
  return std::min(std::abs(residual - limits_.lower[row]), std::abs(limits_.upper[row] - residual));
}

// The terms of c_i are taken to be those of its linearisation: each J_ij x_j, and a constant.
double ConstraintStack::rounding(Index row, const Vector& x, double residual) const {
  const auto terms = jacobian_.row(row).transpose().cwiseProduct(x);
  return 100 * epsilon *
         (terms.cwiseAbs().sum() + std::abs(residual - terms.sum()) + std::abs(residual + offsets_[row]) +
          cancelling_terms(row));
}

double ConstraintStack::cancelling_terms(Index row) const {
  const Block& block = block_of(row);
  const auto* terms = dynamic_cast<const CancellingTerms*>(block.source);
  return terms != nullptr ? terms->magnitude_of_terms(row - block.first) : 0;
}

Vector ConstraintStack::pull_magnitudes(const Vector& multipliers) const {
  Vector sum = Vector::Zero(jacobian_.cols());
  for (Index i = 0; i < multipliers.size(); ++i) {
    if (multipliers[i] != 0) sum += std::abs(multipliers[i]) * jacobian_.row(i).cwiseAbs().transpose();
  }
  return sum;
}

void ConstraintStack::evaluate(const Vector& x, Vector& residuals) {
  for (Block& block : blocks_) {
    block.source->evaluate(x, block.values);
    require_size(block.values, block.count, "a block's vector of constraint values");
    residuals.segment(block.first, block.count) = block.values - offsets_.segment(block.first, block.count);
  }
}

bool ConstraintStack::update_jacobian(const Vector& x) {
  if (linear_ && jacobian_is_known_) return false;
  const bool alone = blocks_.size() == 1;
  for (Block& block : blocks_) {
    if (block.linear && jacobian_is_known_) continue;
    Matrix& target = alone ? jacobian_ : block.jacobian;
    target.setZero(block.count, x.size());
    block.source->jacobian(x, target);
    require_size(target, block.count, x.size(), "a block's Jacobian");
    if (alone) continue;
    jacobian_.middleRows(block.first, block.count) = target;
    if (block.linear) target = Matrix();
  }
  jacobian_is_known_ = true;
  jacobian_is_finite_ = all_finite(jacobian_.data(), jacobian_.size());
  return true;
}

}  // namespace svrsqp::solver
