#include "certificate.hpp"

#include <fmt/format.h>

#include <numeric>

namespace svrsqp::testing {
namespace {

constexpr double unlimited = std::numeric_limits<double>::infinity();

double entry_or(const Vector& vector, Index j, double otherwise) {
  return vector.size() > 0 ? vector[j] : otherwise;
}

bool is_within_bounds(const Problem& problem, const Vector& x) {
  return (problem.lower.size() == 0 || (x - problem.lower).minCoeff() >= 0) &&
         (problem.upper.size() == 0 || (problem.upper - x).minCoeff() >= 0);
}

void require_within_bounds(const Problem& problem, const Vector& x) {
  if (!is_within_bounds(problem, x)) throw std::logic_error("a function was called outside the bounds");
}

class GuardedObjective final : public Objective {
 public:
  explicit GuardedObjective(Problem problem) : problem_(std::move(problem)), inner_(*problem_.objective) {}
  Index dimension() const override { return inner_.dimension(); }
  Index terms() const override { return inner_.terms(); }
  ObjectiveTraits traits() const override { return inner_.traits(); }
  void prepare(int threads) override { inner_.prepare(threads); }
  double evaluate(const Vector& x, const Batch& batch, Vector& gradient) override {
    require_within_bounds(problem_, x);
    return inner_.evaluate(x, batch, gradient);
  }
  double survey(const Vector& x, Vector& gradient, Survey& survey) override {
    require_within_bounds(problem_, x);
    return inner_.survey(x, gradient, survey);
  }
  void add_curvature(const Vector& x, const Batch& batch, Matrix& hessian) override {
    require_within_bounds(problem_, x);
    inner_.add_curvature(x, batch, hessian);
  }

 private:
  Problem problem_;
  Objective& inner_;
};

class GuardedConstraints final : public Constraints {
 public:
  GuardedConstraints(Problem problem, Constraints& inner) : problem_(std::move(problem)), inner_(inner) {}
  Index count() const override { return inner_.count(); }
  bool is_linear() const override { return inner_.is_linear(); }
  void limits(Vector& lower, Vector& upper) const override { inner_.limits(lower, upper); }
  void evaluate(const Vector& x, Vector& values) override {
    require_within_bounds(problem_, x);
    inner_.evaluate(x, values);
  }
  void jacobian(const Vector& x, Matrix& jacobian) override {
    require_within_bounds(problem_, x);
    inner_.jacobian(x, jacobian);
  }

 private:
  Problem problem_;
  Constraints& inner_;
};

// Adds Jᵀy to the gradient, and returns the largest error in the rows.
double check_rows(const Problem& problem, const Result& result, Vector& gradient) {
  double error = 0;
  Index row = 0;
  for (const auto& block : problem.constraints) {
    Vector values(block->count());
    Vector lower = Vector::Zero(block->count());
    Vector upper = lower;
    Matrix jacobian = Matrix::Zero(block->count(), result.x.size());
    block->evaluate(result.x, values);
    block->limits(lower, upper);
    block->jacobian(result.x, jacobian);
    for (Index i = 0; i < block->count(); ++i, ++row) {
      const double y = result.multipliers[row];
      gradient += y * jacobian.row(i).transpose();
      error = std::max({error, lower[i] - values[i], values[i] - upper[i]});
      if (y != 0 && lower[i] < upper[i])
        error = std::max(error, y * ((y > 0 ? upper[i] : lower[i]) - values[i]));
      const double slack = std::min(values[i] - lower[i], upper[i] - values[i]);
      if (result.active[row] ? slack > 2e-8 : y != 0 || slack < 0.5e-8) error = unlimited;
    }
  }
  return error;
}

}  // namespace

::testing::AssertionResult is_certified(const Problem& problem, const Result& result) {
  const Vector& x = result.x;
  std::vector<Index> terms(problem.objective->terms());
  std::iota(terms.begin(), terms.end(), 0);
  const std::vector<double> weights(terms.size(), 1.0 / static_cast<double>(terms.size()));
  Vector gradient(x.size());
  double objective = problem.objective->evaluate(x, {terms, weights}, gradient);
  const double row_error = check_rows(problem, result, gradient);
  double error = is_within_bounds(problem, x) ? 0 : unlimited;
  for (Index j = 0; j < x.size(); ++j) {
    const double z = result.bound_multipliers[j];
    const double l1 = entry_or(problem.l1, j, 0);
    objective += l1 * std::abs(x[j]);
    const double rest = gradient[j] + z;
    error = std::max(error, x[j] == 0 ? std::abs(rest) - l1 : std::abs(rest + std::copysign(l1, x[j])));
    if (z != 0 && x[j] != entry_or(z < 0 ? problem.lower : problem.upper, j, unlimited)) error = unlimited;
  }
  const bool passed = result.status == Status::converged && std::max(error, row_error) <= 1.001e-8 &&
                      std::abs(objective - result.objective) <= 1e-9 * std::max(1.0, std::abs(objective));
  return ::testing::AssertionResult(passed) << fmt::format(
             "{}; recomputed: objective {:.10g}, error in the rows {:.2e}, in the variables {:.2e}",
             describe(result), objective, row_error, error);
}

Problem guarded(const Problem& problem) {
  Problem wrapped = problem;
  wrapped.objective = std::make_shared<GuardedObjective>(problem);
  for (auto& block : wrapped.constraints) block = std::make_shared<GuardedConstraints>(problem, *block);
  return wrapped;
}

}  // namespace svrsqp::testing
