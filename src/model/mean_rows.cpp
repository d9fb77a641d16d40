#include "model/mean_rows.hpp"

#include <utility>

#include "solver/evaluation.hpp"

namespace svrsqp::model {

MeanRows::MeanRows(std::shared_ptr<Constraints> formulas, std::shared_ptr<MeanPredictions> means)
    : formulas_(std::move(formulas)),
      means_(std::move(means)),
      arguments_(means_->dimension() + means_->count()) {}

const Matrix& MeanRows::bind(const Vector& x) {
  solver::require_size(x, means_->dimension(), "x");
  const MeanPredictions::Linearisation& means = means_->at(x);
  arguments_ << x, means.values;
  return means.gradients;
}

void MeanRows::differentiate_formulas() {
  partials_.setZero(count(), arguments_.size());
  formulas_->jacobian(arguments_, partials_);
}

void MeanRows::evaluate(const Vector& x, Vector& values) {
  bind(x);
  formulas_->evaluate(arguments_, values);
}

// J = g_x + g_μ ∇μ. An entry that cancels to rounding becomes 0, or a huge move in its variable would seem to
// change the row.
void MeanRows::jacobian(const Vector& x, Matrix& jacobian) {
  constexpr double cancelled = 1e-14;
  const Matrix& gradients = bind(x);
  differentiate_formulas();
  jacobian = partials_.leftCols(x.size());
  mean_terms_ = partials_.rightCols(means_->count())
                    .cwiseAbs()
                    .lazyProduct(arguments_.tail(means_->count()).cwiseAbs());
  Eigen::RowVectorXd terms(x.size());
  for (Index i = 0; i < count(); ++i) {
    terms.setZero();
    for (Index k = 0; k < means_->count(); ++k) {
      const double partial = partials_(i, x.size() + k);
      if (partial == 0) continue;
      jacobian.row(i) += partial * gradients.row(k);
      terms += std::abs(partial) * gradients.row(k).cwiseAbs();
    }
    jacobian.row(i) =
        (jacobian.row(i).array().abs() < cancelled * terms.array()).select(0.0, jacobian.row(i));
  }
}

// Σ y_i ∇²c_i = Tᵀ (Σ y_i ∇²g_i) T + Σ_k (yᵀg_μ)_k ∇²μ_k, where T is the Jacobian of (x, μ(x)).
bool MeanRows::add_curvature(const Vector& x, const Vector& multipliers, Matrix& hessian) {
  const Matrix& gradients = bind(x);
  differentiate_formulas();
  if (!formulas_->is_linear()) add_curvature_of_formulas(gradients, multipliers, hessian);
  means_->add_curvature(x, partials_.rightCols(means_->count()).transpose().lazyProduct(multipliers),
                        hessian);
  return true;
}

// From the last mean to the first, each one's column and row are replaced by multiples of its gradient.
void MeanRows::add_curvature_of_formulas(const Matrix& gradients, const Vector& multipliers,
                                         Matrix& hessian) {
  const Index n = means_->dimension();
  Matrix joint = Matrix::Zero(arguments_.size(), arguments_.size());
  formulas_->add_curvature(arguments_, multipliers, joint);
  for (Index k = means_->count() - 1; k >= 0; --k) {
    for (Index j = 0; j <= n + k; ++j) joint.row(j).head(n) += joint(j, n + k) * gradients.row(k);
    for (Index j = 0; j < n; ++j) joint.row(j).head(n + k) += gradients(k, j) * joint.row(n + k).head(n + k);
  }
  hessian += joint.topLeftCorner(n, n);
}

}  // namespace svrsqp::model
