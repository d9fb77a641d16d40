#include "model/separation.hpp"

#include <fmt/format.h>

namespace svrsqp::model {
namespace {

// a_i · coef + intercept, signed so that a row that can be separated gains as it rises. Rows without weight
// get 0.
Eigen::ArrayXd margins(const LinearObjective& objective, const Vector& x, bool with_offsets) {
  const Design& design = objective.design();
  Eigen::ArrayXd eta(design.row_count());
  kernels::multiply(design.rows(), design.all(), x.data(), eta.data());
  if (x.size() > design.columns()) eta += x[design.columns()];
  if (with_offsets && objective.offsets().size() > 0) eta += objective.offsets().array();
  if (objective.weights().size() > 0) eta *= objective.weights().array().sign();
  if (objective.loss().link() == Link::log) return -eta;
  return eta * objective.targets().array();
}

// `column` is the one that does most to separate, unless the separation is complete.
std::string separation_warning(Link link, const std::optional<std::string>& column) {
  std::string cause;
  if (link == Link::log) {
    cause = column
                ? fmt::format(
                      "separation: some rows whose target is 0 can be told from all those above 0, as by {}",
                      *column)
                : "complete separation: every target is 0";
  } else {
    cause =
        column ? fmt::format("separation: some rows can be told from the other class without error, as by {}",
                             *column)
               : "complete separation: the model tells the classes apart without error";
  }
  return cause +
         ". The loss then has no minimum, and the size of the coefficients only reflects the tolerance; "
         "a small --l2 gives a well-defined fit";
}

// The warning, if `direction` raises some certain margin by `still_rising` and leaves the uncertain ones
// alone. Under the log link, the rows that can become certain are those whose target is 0.
std::optional<std::string> warning_along(const Vector& direction, double still_rising,
                                         const LinearObjective& objective, const ColumnNames& names,
                                         const Vector& x) {
  constexpr double certain = 5;  // A margin whose loss is below 0.01
  const Index n = objective.design().columns();
  const Vector effects = direction.head(n).cwiseAbs().cwiseProduct(objective.design().column_magnitudes());
  if (effects.sum() + direction.tail(x.size() - n).lpNorm<1>() < still_rising) return std::nullopt;

  const Link link = objective.loss().link();
  const Eigen::ArrayXd rises = margins(objective, direction, false);
  Eigen::ArrayX<bool> is_certain = margins(objective, x, true) > certain;
  if (link == Link::log) is_certain = is_certain && objective.targets().array() == 0;
  const double largest_rise = is_certain.select(rises, 0.0).maxCoeff();
  const double largest_other_move = is_certain.select(0.0, rises.abs()).maxCoeff();
  if (largest_rise < still_rising || largest_other_move > 0.01 * largest_rise) return std::nullopt;

  Index column = 0;
  if (is_certain.all() || effects.maxCoeff(&column) == 0) return separation_warning(link, std::nullopt);
  return separation_warning(link, names[column]);
}

}  // namespace

// Under a penalty only the intercept can run off, which it does if all rows are of one kind.
bool may_separate(const LinearObjective& objective, bool penalised) {
  if (objective.loss().link() == Link::identity || objective.loss().kind() == Loss::gamma) return false;
  if (!penalised) return true;
  if (!objective.has_intercept()) return false;
  bool seen[2] = {};
  for (Index i = 0; i < objective.terms() && !(seen[0] && seen[1]); ++i) {
    if (objective.has_weight(i)) seen[objective.targets()[i] > 0 ? 1 : 0] = true;
  }
  return !seen[1] || (!seen[0] && objective.loss().link() == Link::logit);
}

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
