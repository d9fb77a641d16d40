#include "model/separation.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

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
std::optional<std::string> warning_along(const Vector& direction, double still_rising, Terms& terms,
                                         const Vector& x) {
  constexpr double certain = 5;  // A margin whose loss is below 0.01
  const Index n = terms.data().columns();
  const Vector effects = direction.head(n).cwiseAbs().cwiseProduct(terms.column_magnitudes());
  if (effects.sum() + direction.tail(x.size() - n).lpNorm<1>() < still_rising) return std::nullopt;

  const Link link = terms.loss().link();
  std::array<double, 3> largest{};
  const auto measure = [&](const Piece& piece) {
    const Eigen::ArrayXd rises = margins(piece.objective, direction, false);
    Eigen::ArrayX<bool> is_certain = margins(piece.objective, x, true) > certain;
    if (link == Link::log) is_certain = is_certain && piece.objective.targets().array() == 0;
    largest = {std::max(largest[0], is_certain.select(rises, 0.0).maxCoeff()),
               std::max(largest[1], is_certain.select(0.0, rises.abs()).maxCoeff()),
               is_certain.all() ? largest[2] : 1};
  };
  terms.ranks().together([&] { terms.for_each_piece(measure); });
  terms.ranks().keep_largest(largest);
  const auto [rise, other_move, has_uncertain_rows] = largest;
  if (rise < still_rising || other_move > 0.01 * rise) return std::nullopt;

  Index column = 0;
  if (has_uncertain_rows == 0 || effects.maxCoeff(&column) == 0)
    return separation_warning(link, std::nullopt);
  return separation_warning(link, terms.data().names()[column]);
}

bool has_row_of_kind(const Terms& terms, bool positive) {
  const double pieces = terms.sum_responses([&](const Responses& rows) {
    for (Index i = 0; i < rows.targets.size(); ++i) {
      if (rows.has_weight(i) && (rows.targets[i] > 0) == positive) return 1.0;
    }
    return 0.0;
  });
  return pieces > 0;
}

}  // namespace

// Under a penalty only the intercept can run off, which it does if all rows are of one kind.
bool may_separate(const Terms& terms, bool penalised) {
  if (terms.loss().link() == Link::identity || terms.loss().kind() == Loss::gamma) return false;
  if (!penalised) return true;
  if (!terms.has_intercept()) return false;
  return !has_row_of_kind(terms, true) ||
         (terms.loss().link() == Link::logit && !has_row_of_kind(terms, false));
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

std::optional<std::string> SeparationWatch::warning(Terms& terms, bool constrained) const {
  constexpr double rise_in_a_step = 0.03;
  constexpr double rise_in_a_decade = 1;
  constexpr double recent = 1e4;  // Further back, the other margins were still on the move
  if (before_.size() == 0) {      // A start that had converged is its own direction, if it is free to grow
    return constrained ? std::nullopt : warning_along(latest_, rise_in_a_step, terms, latest_);
  }
  // Newton's last step is a clean direction. Those of L-BFGS zigzag, and only their sum is.
  if (auto found = warning_along(latest_ - before_, rise_in_a_step, terms, latest_)) return found;
  for (const Milestone& milestone : milestones_) {
    if (milestone.error > recent * latest_error_) continue;
    if (auto found = warning_along(latest_ - milestone.x, rise_in_a_decade, terms, latest_)) return found;
  }
  return std::nullopt;
}

}  // namespace svrsqp::model
