#include <fmt/format.h>

#include <stdexcept>
#include <svrsqp/constraints.hpp>

#include "solver/dense_products.hpp"
#include "solver/evaluation.hpp"

namespace svrsqp {

void Constraints::limits(Vector& /*lower*/, Vector& /*upper*/) const {}

bool Constraints::is_linear() const { return false; }

bool Constraints::add_curvature(const Vector& /*x*/, const Vector& /*multipliers*/, Matrix& /*hessian*/) {
  return is_linear();
}

std::optional<double> Constraints::lipschitz() const {
  return is_linear() ? std::optional(0.0) : std::nullopt;
}

std::string Constraints::name(Index /*row*/) const { return {}; }

namespace {

// lower ≤ a · x − b ≤ upper
class MatrixRows final : public Constraints {
 public:
  MatrixRows(Matrix a, Vector b, Vector lower, Vector upper)
      : a_(std::move(a)), b_(std::move(b)), lower_(std::move(lower)), upper_(std::move(upper)) {}

  void limits(Vector& lower, Vector& upper) const override {
    lower = lower_;
    upper = upper_;
  }

  Index count() const override { return a_.rows(); }
  bool is_linear() const override { return true; }

  void evaluate(const Vector& x, Vector& values) override {
    require_width(x);
    values.resize(a_.rows());
    solver::multiply(a_, a_.rows(), x.data(), values.data());
    values -= b_;
  }

  void jacobian(const Vector& x, Matrix& jacobian) override {
    require_width(x);
    jacobian = a_;
  }

 private:
  void require_width(const Vector& x) const {
    if (a_.cols() == x.size()) return;
    throw std::invalid_argument(
        fmt::format("linear constraints: a has {} columns; it must have one for each of the {} variables",
                    a_.cols(), x.size()));
  }

  Matrix a_;
  Vector b_;
  Vector lower_;
  Vector upper_;
};

class FunctionRows final : public Constraints {
 public:
  FunctionRows(Vector lower, Vector upper, ConstraintFunction values, JacobianFunction jacobian)
      : lower_(std::move(lower)),
        upper_(std::move(upper)),
        values_(std::move(values)),
        jacobian_(std::move(jacobian)) {}

  void limits(Vector& lower, Vector& upper) const override {
    lower = lower_;
    upper = upper_;
  }

  Index count() const override { return lower_.size(); }
  void evaluate(const Vector& x, Vector& values) override { values_(x, values); }
  void jacobian(const Vector& x, Matrix& jacobian) override { jacobian_(x, jacobian); }

 private:
  Vector lower_;
  Vector upper_;
  ConstraintFunction values_;
  JacobianFunction jacobian_;
};

}  // namespace

std::shared_ptr<Constraints> linear_equalities(Matrix a, Vector b) {
  solver::require_size(b, a.rows(), "linear_equalities: b");
  if (!solver::all_finite(a.data(), a.size()) || !b.allFinite()) {
    throw std::invalid_argument("linear_equalities: a or b holds a NaN or an infinity; both must be finite");
  }
  const Vector zero = Vector::Zero(a.rows());
  return std::make_shared<MatrixRows>(std::move(a), std::move(b), zero, zero);
}

std::shared_ptr<Constraints> linear_inequalities(Matrix a, Vector lower, Vector upper) {
  solver::require_size(lower, a.rows(), "linear_inequalities: lower");
  solver::require_size(upper, a.rows(), "linear_inequalities: upper");
  if (!solver::all_finite(a.data(), a.size())) {
    throw std::invalid_argument("linear_inequalities: a holds a NaN or an infinity; it must be finite");
  }
  const Vector zero = Vector::Zero(a.rows());
  return std::make_shared<MatrixRows>(std::move(a), zero, std::move(lower), std::move(upper));
}

std::shared_ptr<Constraints> equalities(Index count, ConstraintFunction values, JacobianFunction jacobian) {
  if (count < 0) throw std::invalid_argument(fmt::format("count is {}; it must be at least 0", count));
  return inequalities(Vector::Zero(count), Vector::Zero(count), std::move(values), std::move(jacobian));
}

std::shared_ptr<Constraints> inequalities(Vector lower, Vector upper, ConstraintFunction values,
                                          JacobianFunction jacobian) {
  solver::require_size(upper, lower.size(), "inequalities: upper");
  if (!values) throw std::invalid_argument("values is empty; it must be a function");
  if (!jacobian) throw std::invalid_argument("jacobian is empty; it must be a function");
  return std::make_shared<FunctionRows>(std::move(lower), std::move(upper), std::move(values),
                                        std::move(jacobian));
}

}  // namespace svrsqp
