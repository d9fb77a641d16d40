#include "model/centring.hpp"

#include <utility>
#include <vector>

namespace svrsqp::model {
namespace {

// c(Tz), where T subtracts centres · coef from the level.
class CentredConstraints final : public Constraints {
 public:
  CentredConstraints(std::shared_ptr<Constraints> block, const Vector& centres)
      : block_(std::move(block)), centres_(centres), centring_(centres) {}

  Index count() const override { return block_->count(); }
  bool is_linear() const override { return block_->is_linear(); }
  void limits(Vector& lower, Vector& upper) const override { block_->limits(lower, upper); }
  std::string name(Index row) const override { return block_->name(row); }
  // The user's intercept carries the rounding of its large terms. A linear row does without it.
  void evaluate(const Vector& z, Vector& values) override {
    block_->evaluate(centring_.to_user(z), values);
    if (!is_linear()) return;
    if (constants_.size() == 0) find_rows_with_intercept(z.size());
    for (const auto& [row, gradient] : rows_with_intercept_) values[row] = constants_[row] + gradient.dot(z);
  }

  void jacobian(const Vector& z, Matrix& jacobian) override {
    block_->jacobian(centring_.to_user(z), jacobian);
    multiply_by_t(jacobian);
  }

  bool add_curvature(const Vector& z, const Vector& multipliers, Matrix& hessian) override {
    Matrix own = Matrix::Zero(z.size(), z.size());
    if (!block_->add_curvature(centring_.to_user(z), multipliers, own)) return false;
    multiply_by_t(own);
    own.transposeInPlace();
    multiply_by_t(own);
    hessian += own;
    return true;
  }

 private:
  void find_rows_with_intercept(Index dimension) {
    const Vector origin = Vector::Zero(dimension);
    constants_.resize(count());
    block_->evaluate(origin, constants_);
    Matrix rows = Matrix::Zero(count(), dimension);
    jacobian(origin, rows);
    for (Index i = 0; i < count(); ++i) {
      if (rows(i, centres_.size()) != 0) rows_with_intercept_.emplace_back(i, rows.row(i).transpose());
    }
  }

  void multiply_by_t(Matrix& matrix) const {
    const Index n = centres_.size();
    for (Index i = 0; i < matrix.rows(); ++i) {
      if (const double share = matrix(i, n); share != 0)
        matrix.row(i).head(n) -= share * centres_.transpose();
    }
  }

  std::shared_ptr<Constraints> block_;
  Vector centres_;
  Centring centring_;
  Vector constants_;
  std::vector<std::pair<Index, Vector>> rows_with_intercept_;
};

}  // namespace

// The terms may cancel, so they are added with more digits than the result has. A vector that is too short
// comes from a damaged checkpoint, which the solver reports.
Vector Centring::shifted(Vector x, double sign) const {
  const Index n = centres_.size();
  if (n == 0 || x.size() <= n) return x;
  long double sum = x[n];
  for (Index j = 0; j < n; ++j) sum += static_cast<long double>(sign * centres_[j]) * x[j];
  x[n] = static_cast<double>(sum);
  return x;
}

solver::RunState Centring::to_solver(solver::RunState state) const {
  for (Vector* x : {&state.x, &state.so_far.x}) *x = to_solver(std::move(*x));
  return state;
}

solver::RunState Centring::to_user(solver::RunState state) const {
  for (Vector* x : {&state.x, &state.so_far.x}) *x = to_user(std::move(*x));
  return state;
}

std::shared_ptr<Constraints> Centring::to_solver(std::shared_ptr<Constraints> block) const {
  return is_identity() ? block : std::make_shared<CentredConstraints>(std::move(block), centres_);
}

}  // namespace svrsqp::model
