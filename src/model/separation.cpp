#include "model/separation.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "model/row_predictor.hpp"

namespace svrsqp::model {
namespace {

// a_i · coef + intercept, signed so that a row that can be separated gains as it rises.
Eigen::ArrayXd margins(const LinearObjective& objective, const Vector& x, bool with_offsets) {
  Eigen::ArrayXd eta = predictor_moves(objective, x);
  if (with_offsets && objective.offsets().size() > 0) eta += objective.offsets().array();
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

// What a direction does to the rows that are fitted almost without error, and to the others.
struct MarginMoves {
  double rise;        // The largest among the certain rows
  double fall;        // Likewise, as a share of the margin beyond certainty
  double other_move;  // The largest of an uncertain row
  bool has_uncertain_rows;
};

// Under the log link, the rows that can become certain are those whose target is 0.
MarginMoves margin_moves(Terms& terms, const Vector& x, const Vector& direction) {
  constexpr double certain = 5;  // A margin whose loss is below 0.01
  std::array<double, 4> largest{};
  const auto measure = [&](const Piece& piece) {
    const LinearObjective& rows = piece.objective;
    const Eigen::ArrayXd rises = margins(rows, direction, false);
    const Eigen::ArrayXd beyond = margins(rows, x, true) - certain;
    Eigen::ArrayX<bool> is_certain = beyond > 0;
    if (rows.loss().link() == Link::log) is_certain = is_certain && rows.targets().array() == 0;
    if (rows.weights().size() > 0) is_certain = is_certain || rows.weights().array() == 0;
    largest = {std::max(largest[0], is_certain.select(rises, 0.0).maxCoeff()),
               std::max(largest[1], (is_certain && rises < 0).select(-rises / beyond, 0.0).maxCoeff()),
               std::max(largest[2], is_certain.select(0.0, rises.abs()).maxCoeff()),
               is_certain.all() ? largest[3] : 1};
  };
  terms.ranks().together([&] { terms.for_each_piece(measure); });
  terms.ranks().keep_largest(largest);
  return {largest[0], largest[1], largest[2], largest[3] > 0};
}

// The warning, if `direction` raises some certain margin by `still_rising` and leaves the uncertain ones
// alone.
std::optional<std::string> warning_along(const Vector& direction, double still_rising, Terms& terms,
                                         const Vector& x) {
  const Index n = terms.data().columns();
  const Vector effects = direction.head(n).cwiseAbs().cwiseProduct(terms.column_magnitudes());
  if (effects.sum() + direction.tail(x.size() - n).lpNorm<1>() < still_rising) return std::nullopt;
  const Link link = terms.loss().link();
  const auto [rise, fall, other_move, has_uncertain_rows] = margin_moves(terms, x, direction);
  if (rise < still_rising || other_move > 0.01 * rise) return std::nullopt;

  Index column = 0;
  if (!has_uncertain_rows || effects.maxCoeff(&column) == 0) return separation_warning(link, std::nullopt);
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

bool is_separating_step(Terms& terms, const Vector& x, const Vector& step) {
  constexpr double most_share_of_rise = 0.03;
  constexpr double most_other_move = 1e-3;
  const MarginMoves moves = margin_moves(terms, x, step);
  return moves.fall < 1 && moves.other_move < std::min(most_other_move, most_share_of_rise * moves.rise);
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
