#include "model/separation.hpp"

#include <fmt/format.h>

namespace svrsqp::model {
namespace {

// y_i (a_i · coef + intercept)
Eigen::ArrayXd margins(const LinearObjective& objective, const Vector& x) {
  const Design& design = objective.design();
  Eigen::ArrayXd eta(design.row_count());
  kernels::multiply(design.rows(), design.all(), x.data(), eta.data());
  if (x.size() > design.columns()) eta += x[design.columns()];
  return eta * objective.targets().array();
}

// The warning, if `direction` raises some certain margin by `still_rising` and leaves the uncertain ones
// alone.
std::optional<std::string> warning_along(const Vector& direction, double still_rising,
                                         const LinearObjective& objective, const ColumnNames& names,
                                         const Vector& x) {
  constexpr double certain = 5;  // A margin whose loss is below 0.01
  const Index n = objective.design().columns();
  const Vector effects = direction.head(n).cwiseAbs().cwiseProduct(objective.design().column_magnitudes());
  if (effects.sum() + direction.tail(x.size() - n).lpNorm<1>() < still_rising) return std::nullopt;

  const Eigen::ArrayXd rises = margins(objective, direction);
  const auto is_certain = (margins(objective, x) > certain).eval();
  const double largest_rise = is_certain.select(rises, 0.0).maxCoeff();
  const double largest_other_move = is_certain.select(0.0, rises.abs()).maxCoeff();
  if (largest_rise < still_rising || largest_other_move > 0.01 * largest_rise) return std::nullopt;

  Index column = 0;
  const std::string cause =
      is_certain.all() || effects.maxCoeff(&column) == 0
          ? "complete separation: the model tells the classes apart without error"
          : fmt::format("separation: some rows can be told from the other class without error, as by {}",
                        names[column]);
  return cause +
         ". The loss then has no minimum, and the size of the coefficients only reflects the tolerance; "
         "a small --l2 gives a well-defined fit";
}

}  // namespace

void SeparationWatch::observe(const Vector& x, double error) {
  constexpr std::size_t most_milestones = 3;
  before_.swap(latest_);
  latest_ = x;
  latest_error_ = error;
  if (!milestones_.empty() && error > milestones_.back().error / 10) return;
  if (milestones_.size() == most_milestones) milestones_.pop_front();
  milestones_.push_back({x, error});
}

std::optional<std::string> SeparationWatch::warning(const LinearObjective& objective,
                                                    const ColumnNames& names, bool constrained) const {
  constexpr double rise_in_a_step = 0.03;
  constexpr double rise_in_a_decade = 1;
  constexpr double recent = 1e4;  // Further back, the other margins were still on the move
  if (before_.size() == 0) {      // A start that had converged is its own direction, if it is free to grow
    return constrained ? std::nullopt : warning_along(latest_, rise_in_a_step, objective, names, latest_);
  }
  // Newton's last step is a clean direction. Those of L-BFGS zigzag, and only their sum is.
  if (auto found = warning_along(latest_ - before_, rise_in_a_step, objective, names, latest_)) return found;
  for (const Milestone& milestone : milestones_) {
    if (milestone.error > recent * latest_error_) continue;
    if (auto found = warning_along(latest_ - milestone.x, rise_in_a_decade, objective, names, latest_))
      return found;
  }
  return std::nullopt;
}

}  // namespace svrsqp::model
