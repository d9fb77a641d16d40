#include "solver/published/update_rule.hpp"

#include <fmt/format.h>

#include <cmath>

#include "solver/dense_products.hpp"
#include "solver/published/kkt_system.hpp"
#include "solver/published/step_size.hpp"

namespace svrsqp::solver {
namespace {

Ending step_not_finite(const Vector& gradient, const Vector& residuals, const ConstraintStack& constraints) {
  for (Index i = 0; i < residuals.size(); ++i) {
    if (std::isfinite(residuals[i])) continue;
    return {Status::evaluation_error,
            fmt::format("the value of {} is {}", constraints.name(i), residuals[i])};
  }
  return {Status::evaluation_error, all_finite(gradient)
                                        ? "the step is not finite: the iterates have diverged"
                                        : "the objective or its gradient is not finite on a batch"};
}

class SqpUpdate final : public UpdateRule {
 public:
  SqpUpdate(const Problem& problem, const Options& options, ConstraintStack& constraints,
            const PublishedState& state)
      : options_(options),
        constraints_(constraints),
        lipschitz_{state.lipschitz, state.constraint_lipschitz},
        system_(problem, constraints),
        residuals_(constraints.count()),
        direction_{.d = Vector(problem.objective->dimension())},
        tau_(state.merit_parameter),
        xi_(state.ratio_parameter) {}

  void update(PublishedState& state) const override {
    state.merit_parameter = tau_;
    state.ratio_parameter = xi_;
  }

  std::optional<Ending> step(const Vector& gradient, Vector& x, Measures& measures) override {
    constraints_.evaluate(x, residuals_);
    if (!all_finite(residuals_)) return step_not_finite(gradient, residuals_, constraints_);
    if (auto ending = system_.update(x)) return ending;
    system_.solve(gradient, residuals_, direction_);
    if (!std::isfinite(direction_.squared_norm)) return step_not_finite(gradient, residuals_, constraints_);
    if (direction_.squared_norm == 0) return std::nullopt;

    tau_ = next_merit_parameter(tau_, direction_, options_);
    if (tau_ == 0) {
      return Ending{
          Status::stalled,
          "the merit parameter fell to 0: H must be positive definite on the Jacobian's null space"};
    }
    const double alpha = step_size();
    if (!std::isfinite(alpha)) return step_not_finite(gradient, residuals_, constraints_);
    x += alpha * direction_.d;
    measures.step_size = alpha;
    measures.merit_parameter = tau_;
    return std::nullopt;
  }

 private:
  double step_size() {
    const double lipschitz = lipschitz_.merit(tau_);
    if (options_.method == Method::svr_sqp_a)
      return adaptive_step_size(tau_, lipschitz, direction_, options_);
    if (options_.method == Method::sto_sqp)
      return stochastic_step_size(tau_, lipschitz, direction_, options_, xi_);
    return options_.step_size;
  }

  const Options& options_;
  ConstraintStack& constraints_;
  LipschitzConstants lipschitz_;
  KktSystem system_;
  Vector residuals_;
  Direction direction_;
  double tau_;
  double xi_;
};

// x ← x − (α/M)(τg + Jᵀ sign(c)), with τ fixed.
class SubgradientUpdate final : public UpdateRule {
 public:
  SubgradientUpdate(Index dimension, const Options& options, ConstraintStack& constraints,
                    LipschitzConstants lipschitz)
      : constraints_(constraints),
        tau_(options.merit_parameter),
        alpha_(options.step_size / lipschitz.merit(tau_)),
        residuals_(constraints.count()),
        signs_(constraints.count()),
        subgradient_(dimension) {}

  std::optional<Ending> step(const Vector& gradient, Vector& x, Measures& measures) override {
    constraints_.evaluate(x, residuals_);
    constraints_.update_jacobian(x);
    signs_ = residuals_.cwiseSign();
    subgradient_ = tau_ * gradient;
    add_transposed(constraints_.jacobian(), signs_.size(), signs_.data(), subgradient_.data());
    if (!all_finite(residuals_) || !all_finite(subgradient_)) {
      return step_not_finite(gradient, residuals_, constraints_);
    }
    x -= alpha_ * subgradient_;
    measures.step_size = alpha_;
    return std::nullopt;
  }

 private:
  ConstraintStack& constraints_;
  double tau_;
  double alpha_;
  Vector residuals_;
  Vector signs_;
  Vector subgradient_;
};

}  // namespace

std::unique_ptr<UpdateRule> make_update_rule(const Problem& problem, const Options& options,
                                             ConstraintStack& constraints, const PublishedState& state) {
  if (options.method == Method::sto_subgrad_vr) {
    return std::make_unique<SubgradientUpdate>(
        problem.objective->dimension(), options, constraints,
        LipschitzConstants{state.lipschitz, state.constraint_lipschitz});
  }
  return std::make_unique<SqpUpdate>(problem, options, constraints, state);
}

}  // namespace svrsqp::solver
