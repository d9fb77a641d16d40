#pragma once

#include <memory>
#include <svrsqp/sum_constraints.hpp>

#include "model/mean_predictions.hpp"
#include "solver/cancelling_terms.hpp"

namespace svrsqp::model {

/// The constraints c(x) = g(x, μ(x)), for formulas g of the variables and the groups' mean predictions μ.
class MeanRows final : public SumConstraints, public solver::CancellingTerms {
 public:
  MeanRows(std::shared_ptr<Constraints> formulas, std::shared_ptr<MeanPredictions> means);

  Index count() const override { return formulas_->count(); }
  void limits(Vector& lower, Vector& upper) const override { formulas_->limits(lower, upper); }
  std::string name(Index row) const override { return formulas_->name(row); }
  bool is_linear() const override { return formulas_->is_linear() && means_->is_linear(); }

  /// True if only an overflow could leave a row without a value or a gradient.
  bool is_defined_everywhere() const { return formulas_->is_linear(); }

  void evaluate(const Vector& x, Vector& values) override;
  void jacobian(const Vector& x, Matrix& jacobian) override;
  bool add_curvature(const Vector& x, const Vector& multipliers, Matrix& hessian) override;

  double magnitude_of_terms(Index row) const override {
    return mean_terms_.size() > 0 ? mean_terms_[row] : 0;
  }

  void estimate_from(const Vector& anchor, const Batch& batch) override {
    means_->estimate_from(anchor, batch);
  }
  void stop_estimating() noexcept override { means_->stop_estimating(); }
  double terms_read() const override { return means_->terms_read(); }

 private:
  /// Sets `arguments_` to (x, μ(x)), and returns ∇μ(x).
  const Matrix& bind(const Vector& x);
  void differentiate_formulas();
  void add_curvature_of_formulas(const Matrix& gradients, const Vector& multipliers, Matrix& hessian);

  std::shared_ptr<Constraints> formulas_;
  std::shared_ptr<MeanPredictions> means_;
  Vector arguments_;
  Matrix partials_;    // The Jacobian of g
  Vector mean_terms_;  // Σ_k |∂g/∂μ_k · μ_k|
};

}  // namespace svrsqp::model
