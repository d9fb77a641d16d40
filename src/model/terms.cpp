#include "model/terms.hpp"

#include <array>
#include <utility>

#include "data/storage.hpp"
#include "distributed/sums.hpp"
#include "model/labels.hpp"
#include "model/resident_terms.hpp"
#include "model/streamed_terms.hpp"

namespace svrsqp::model {

Terms::Terms(Dataset data, const TermRules& rules)
    : data_(std::move(data)), division_(data::division_of(data_)), rules_(rules) {
  measure_weights();
}

// Dividing by the largest first keeps the sum from overflowing.
void Terms::measure_weights() {
  double largest = 0;
  double sum = 0;  // In units of the largest
  bool has_fractions = false;
  ranks().together([&] {
    division_.for_each_piece(data::Detail::targets, [&](const Dataset& piece) {
      const auto weights = piece.weights().array();
      if (weights.size() == 0) return;
      if (const double top = weights.maxCoeff(); top > largest) sum *= std::exchange(largest, top) / top;
      if (largest > 0) sum += (weights / largest).sum();
      has_fractions = has_fractions || (weights != weights.floor()).any();
    });
  });
  std::array overall{largest, has_fractions ? 1.0 : 0.0};
  ranks().keep_largest(overall);
  if (overall[0] == 0) return;
  weights_ = {.are_given = true,
              .are_whole = overall[1] == 0,
              .largest = overall[0],
              .mean_share = ranks().sum(largest / overall[0] * sum) / static_cast<double>(data_.rows())};
}

double Terms::total_weight() const {
  const double total = weights_.largest * (weights_.mean_share * static_cast<double>(data_.rows()));
  return weights_.are_whole ? std::round(total) : total;
}

void Terms::centre_columns() {
  profile_ = std::make_shared<ColumnProfile>(profile_columns(data_, division_, rules_.intercept));
}

const Vector& Terms::centres() const { return profile_->centres; }

const Vector& Terms::column_magnitudes() const {
  return centres().size() > 0 ? profile_->magnitudes : data_.storage().column_magnitudes;
}

Vector Terms::targets_of(const Dataset& piece) const {
  return rules_.positive ? signs_of(piece.targets(), *rules_.positive) : Vector();
}

Vector Terms::weights_of(const Dataset& piece) const {
  return piece.weights() / weights_.largest / weights_.mean_share;
}

std::unique_ptr<LinearObjective> Terms::make_objective(Dataset rows, Vector targets, Vector weights) const {
  return std::make_unique<LinearObjective>(std::move(rows), std::move(targets), std::move(weights),
                                           rules_.loss, rules_.l2, rules_.intercept, centring());
}

double Terms::sum_responses(const std::function<double(const Responses& rows)>& sum) const {
  Vector total;
  distributed::add_up(ranks(), total, 1,
                      [&] { for_each_response([&](const Responses& rows) { total[0] += sum(rows); }); });
  return total[0];
}

void Terms::take_snapshot(const Vector& x, const std::function<void(const Piece& piece)>& evaluate) {
  const std::shared_ptr<SnapshotObserver> observer = observer_.lock();
  if (!observer || !observer->begin_pass(x)) return for_each_piece(std::cref(evaluate));
  for_each_piece([&](const Piece& piece) {
    observer->enter(piece);
    piece.objective.show_next_snapshot(*observer);
    evaluate(piece);
  });
  observer->end_pass(x);
}

std::shared_ptr<Terms> make_terms(const Dataset& data, const TermRules& rules) {
  const data::Division division = data::division_of(data);
  if (division.is_streamed || division.own_rows == 0) return std::make_shared<StreamedTerms>(data, rules);
  return std::make_shared<ResidentTerms>(data, rules);
}

}  // namespace svrsqp::model
