#pragma once

#include "model/terms.hpp"

namespace svrsqp::model {

/// Rows that stay in memory, as one piece.
class ResidentTerms final : public Terms {
 public:
  ResidentTerms(const Dataset& data, const TermRules& rules) : Terms(data, rules) { load(); }

  void centre_columns() override {
    Terms::centre_columns();
    if (centres().size() > 0) load();
  }

  void prepare(int threads) override { rows_->prepare(threads); }
  ObjectiveTraits traits() const override { return rows_->traits(); }

  double evaluate(const Vector& x, const Batch& batch, Vector& gradient) override {
    return rows_->evaluate(x, batch, gradient);
  }

  void gradient_difference(const Vector& x, const Vector& anchor, const Batch& batch,
                           Vector& difference) override {
    rows_->gradient_difference(x, anchor, batch, difference);
  }

  void add_curvature(const Vector& x, const Batch& batch, Matrix& hessian) override {
    rows_->add_curvature(x, batch, hessian);
  }

  void gradient_magnitudes(const Vector& x, Vector& magnitudes) override {
    rows_->gradient_magnitudes(x, magnitudes);
  }

  double snapshot(const Vector& x, Vector& gradient) override {
    double value = 0;
    const auto evaluate = [&](const Piece& piece) { value = piece.objective.snapshot(x, gradient); };
    take_snapshot(x, std::cref(evaluate));
    return value;
  }

  double survey(const Vector& x, Vector& gradient, Survey& survey) override {
    double value = 0;
    take_snapshot(x, [&](const Piece& piece) { value = piece.objective.survey(x, gradient, survey); });
    return value;
  }

  void for_each_piece(const std::function<void(const Piece& piece)>& visit) override { visit(all()); }
  Piece locate(Batch& /*batch*/) override { return all(); }

  void for_each_response(const std::function<void(const Responses& rows)>& visit) const override {
    visit({rows_->targets(), rows_->weights(), rows_->offsets()});
  }

  void set_loss(const LossFunction& loss) override {
    Terms::set_loss(loss);
    rows_->set_loss(loss);
  }

 private:
  void load() {
    division().for_each_piece(data::Detail::rows, [this](const Dataset& piece) {
      rows_ = make_objective(piece, targets_of(piece), weights_of(piece));
    });
  }

  Piece all() const { return {.objective = *rows_, .identity = 1}; }

  std::unique_ptr<LinearObjective> rows_;
};

}  // namespace svrsqp::model
