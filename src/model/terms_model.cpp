// Terms as the solver's LinearModel.
#include <algorithm>
#include <cmath>
#include <numeric>

#include "distributed/cancellation.hpp"
#include "model/null_model.hpp"
#include "model/row_predictor.hpp"
#include "model/separation.hpp"
#include "model/terms.hpp"
#include "solver/divided/own_part.hpp"
#include "solver/triangular_factor.hpp"

namespace svrsqp::model {

solver::ModelScales Terms::scales() {
  if (profile_->typical.size() == 0)
    profile_ = std::make_shared<ColumnProfile>(profile_columns(data_, division_, false));
  solver::ModelScales scales = response_scales(*this);
  scales.entries.setOnes(dimension());
  scales.entries.head(data_.columns()) = profile_->typical;
  scales.centres = centres();
  return scales;
}

// Each rank factorises its own rows. The roots of all ranks, in order, are then the rows of one more.
Matrix Terms::curvature_root(const Vector& x, const Batch* batch, double damping) {
  const Index n = dimension();
  Matrix own = Matrix::Zero(n, n);
  double weight = 0;
  const auto add = [&](LinearObjective& objective, const Batch& rows) {
    objective.add_curvature_to_root(x, rows, damping, own);
    weight += std::reduce(rows.weights.begin(), rows.weights.end());
  };
  const auto add_piece = [&](const Piece& piece) {
    std::vector<Index> rows(piece.objective.terms());
    std::iota(rows.begin(), rows.end(), Index{0});
    add(piece.objective, {rows, std::vector(rows.size(), 1 / static_cast<double>(data_.rows()))});
  };
  ranks().together([&] {
    if (batch == nullptr) return for_each_piece(add_piece);
    solver::OwnPart part(division_.first_row, terms());
    Batch rows = part.of(*batch);
    if (rows.indices.empty()) return;
    const Piece piece = locate(rows);
    add(piece.objective, rows);
  });
  const std::vector<double> all = ranks().join(std::vector(own.data(), own.data() + own.size()));
  Matrix root = Matrix::Zero(n, n);
  root.diagonal().head(data_.columns()).setConstant(std::sqrt(rules_.l2 * ranks().sum(weight)));
  solver::absorb_rows(root, Matrix::Map(all.data(), std::ssize(all) / n, n), distributed::poll_cancellation);
  return root;
}

bool Terms::moves_no_prediction(const Vector& step, double limit) {
  double largest = 0;
  const auto measure = [&](const Piece& piece) {
    largest = std::max(largest, predictor_moves(piece.objective, step).abs().maxCoeff());
  };
  ranks().together([&] { for_each_piece(measure); });
  return ranks().largest(largest) <= limit;
}

bool Terms::only_separates(const Vector& x, const Vector& step) {
  return may_separate(*this, rules_.l2 > 0) && is_separating_step(*this, x, step);
}

}  // namespace svrsqp::model
