#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <span>

#include "data/division.hpp"
#include "model/linear_objective.hpp"
#include "solver/linear_model.hpp"

namespace svrsqp::model {

/// What turns a row into a term.
struct TermRules {
  LossFunction loss;
  std::optional<double> positive;  ///< For the logistic loss, the target that counts as +1
  double l2 = 0;
  bool intercept = true;
};

/// Consecutive rows without their features, as the loss takes them. Weights and offsets may be empty.
struct Responses {
  const Vector& targets;
  const Vector& weights;  ///< Their mean over all the data is 1
  const Vector& offsets;

  bool has_weight(Index row) const { return weights.size() == 0 || weights[row] > 0; }
};

/// Some of a rank's rows in memory.
struct Piece {
  LinearObjective& objective;
  Index first = 0;                ///< Its first row among the rank's, if they are consecutive
  std::span<const Index> rows{};  ///< Otherwise all of them
  std::uint64_t identity = 0;     ///< Pieces that stay in memory have one, from 1. For the others it is 0

  Index own_row(Index k) const { return rows.empty() ? first + k : rows[k]; }
};

/// A model's objective over this rank's rows, wherever they are, and the way to those rows for all else that
/// needs them. Only the constructor, `sum_responses`, `centre_columns` and the functions of LinearModel are
/// collective.
class Terms : public Objective, public solver::LinearModel {
 public:
  Index dimension() const final { return data_.columns() + (rules_.intercept ? 1 : 0); }
  Index terms() const final { return division_.own_rows; }

  // These are in terms_model.cpp.
  solver::ModelScales scales() final;
  Matrix curvature_root(const Vector& x, const Batch* batch, double damping) final;
  bool moves_no_prediction(const Vector& step, double limit) final;
  bool only_separates(const Vector& x, const Vector& step) final;

  /// Centres the columns that need it, which takes an intercept. From then on the last variable is the user's
  /// intercept plus centres · coef. It must come before any other use of the rows.
  virtual void centre_columns();

  /// Empty if no column is centred.
  const Vector& centres() const;

  virtual void for_each_piece(const std::function<void(const Piece& piece)>& visit) = 0;
  virtual void for_each_response(const std::function<void(const Responses& rows)>& visit) const = 0;

  /// Returns a piece that has the batch's rows, and numbers the batch as that piece does. Both are valid
  /// until the next call.
  virtual Piece locate(Batch& batch) = 0;

  /// The sum of what `sum` gives for the rows of all ranks.
  double sum_responses(const std::function<double(const Responses& rows)>& sum) const;

  /// Shows every snapshot and survey to the observer, for as long as it exists.
  void share_snapshots(std::weak_ptr<SnapshotObserver> observer) { observer_ = std::move(observer); }

  const Dataset& data() const { return data_; }
  const data::Division& division() const { return division_; }
  const distributed::Ranks& ranks() const { return division_.ranks; }
  const Vector& column_magnitudes() const;
  bool has_intercept() const { return rules_.intercept; }
  const LossFunction& loss() const { return rules_.loss; }
  virtual void set_loss(const LossFunction& loss) { rules_.loss = loss; }

  /// Of all ranks, in the user's units.
  struct Weights {
    bool are_given = false;
    bool are_whole = true;
    double largest = 1;
    double mean_share = 1;  ///< The mean, over the largest
  };
  const Weights& weights() const { return weights_; }
  double total_weight() const;

 protected:
  Terms(Dataset data, const TermRules& rules);

  /// Empty if they are the piece's own.
  Vector targets_of(const Dataset& piece) const;
  Vector weights_of(const Dataset& piece) const;
  std::unique_ptr<LinearObjective> make_objective(Dataset rows, Vector targets, Vector weights) const;

  /// Calls evaluate(piece) for a snapshot or a survey of each piece, with the observer looking on.
  void take_snapshot(const Vector& x, const std::function<void(const Piece& piece)>& evaluate);

 private:
  void measure_weights();
  std::shared_ptr<const ColumnProfile> centring() const { return centres().size() > 0 ? profile_ : nullptr; }

  Dataset data_;
  data::Division division_;
  TermRules rules_;
  Weights weights_;
  std::shared_ptr<const ColumnProfile> profile_ = std::make_shared<ColumnProfile>();
  std::weak_ptr<SnapshotObserver> observer_;
};

/// It is collective.
std::shared_ptr<Terms> make_terms(const Dataset& data, const TermRules& rules);

}  // namespace svrsqp::model
