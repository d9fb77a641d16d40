#include "checks.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>

namespace svrsqp::testing {
namespace {

constexpr double default_tol = 1.001e-8;  // Two ways to sum a gradient differ in the last digits

::testing::AssertionResult verdict(bool passed, const Result& result, const KktResidual& kkt) {
  return ::testing::AssertionResult(passed)
         << fmt::format("{}; recomputed: objective {:.10g}, feasibility {:.2e}, stationarity {:.2e}",
                        describe(result), kkt.objective, kkt.feasibility, kkt.stationarity);
}

bool agree(double reported, double recomputed) {
  return std::abs(reported - recomputed) <= 1e-9 * std::max(1.0, std::abs(recomputed));
}

// (1/N) Σ |∇f_i(x)|
Vector mean_gradient_magnitudes(Objective& objective, const Vector& x) {
  const Index n = x.size();
  const double weight = 1.0 / static_cast<double>(objective.terms());
  Vector magnitudes = Vector::Zero(n);
  Vector gradient(n);
  for (Index i = 0; i < objective.terms(); ++i) {
    objective.evaluate(x, {{&i, 1}, {&weight, 1}}, gradient);
    std::transform(gradient.data(), gradient.data() + n, magnitudes.data(), magnitudes.data(),
                   [](double entry, double sum) { return sum + std::abs(entry); });
  }
  return magnitudes;
}

}  // namespace

std::string describe(const Result& result) {
  return fmt::format("{} after {:.1f} epochs ({})", to_string(result.status), result.epochs, result.message);
}

::testing::AssertionResult is_solved(const Problem& problem, const Result& result) {
  const KktResidual kkt = kkt_residual(problem, result.x);
  return verdict(result.status == Status::converged && agree(result.objective, kkt.objective) &&
                     kkt.feasibility <= default_tol && kkt.stationarity <= default_tol,
                 result, kkt);
}

::testing::AssertionResult is_solved_to_rounding(const Problem& problem, const Result& result) {
  const KktResidual kkt = kkt_residual(problem, result.x);
  Vector gradient_terms = mean_gradient_magnitudes(*problem.objective, result.x);
  double constraint_terms = 0;
  Index row = 0;
  for (const auto& block : problem.constraints) {
    Matrix jacobian = Matrix::Zero(block->count(), result.x.size());
    block->jacobian(result.x, jacobian);
    for (Index i = 0; i < block->count(); ++i, ++row) {
      const Vector sizes = jacobian.row(i).transpose().cwiseAbs();
      gradient_terms += std::abs(kkt.multipliers[row]) * sizes;
      constraint_terms = std::max(constraint_terms, 2 * sizes.dot(result.x.cwiseAbs()));  // Both sides
    }
  }
  const double rounding = 100 * std::numeric_limits<double>::epsilon();
  return verdict(result.status == Status::converged &&
                     kkt.feasibility <= std::max(default_tol, rounding * constraint_terms) &&
                     kkt.stationarity <= std::max(default_tol, rounding * gradient_terms.maxCoeff()),
                 result, kkt);
}

::testing::AssertionResult ends_as(Status status, const Problem& problem, const Result& result) {
  const KktResidual kkt = kkt_residual(problem, result.x);
  return verdict(result.status == status && agree(result.objective, kkt.objective) &&
                     agree(result.feasibility, kkt.feasibility),
                 result, kkt);
}

}  // namespace svrsqp::testing
