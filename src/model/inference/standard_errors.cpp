#include "model/inference/standard_errors.hpp"

#include <fmt/format.h>

#include <chrono>
#include <cmath>
#include <utility>

#include "distributed/cancellation.hpp"
#include "model/inference/active_constraints.hpp"
#include "model/inference/notes.hpp"
#include "model/inference/null_space.hpp"
#include "model/inference/row_moments.hpp"
#include "model/null_model.hpp"

namespace svrsqp::model {
namespace {

constexpr Index most_coefficients = 3000;  // The work grows as n³, and is some seconds at this size

StandardErrors withheld(const SolvedModel& solved, Covariance covariance, std::string_view reason) {
  return {.covariance = covariance,
          .coefficients = Vector::Constant(solved.terms.data().columns(), undefined),
          .notes = {fmt::format("the standard errors are withheld: {}", reason)}};
}

// Turns the loss's Hessian into the Lagrangian's, and returns the size of the terms on its diagonal.
Vector add_penalty_and_constraints(const SolvedModel& solved, const ActiveConstraints& active,
                                   Matrix& hessian) {
  hessian.diagonal().head(solved.terms.data().columns()).array() += solved.model.l2;
  Vector sizes = hessian.diagonal();
  if (active.curvature.size() == 0) return sizes;
  hessian += active.curvature;
  return sizes + active.curvature.diagonal().cwiseAbs();
}

// NaN for each variable that the uncertain rows and the linear constraints do not determine. The others
// cannot run off along a separating direction.
Vector spread_without_separated_rows(const ActiveConstraints& active, const Matrix& gram,
                                     const Vector& centres) {
  const Vector sizes = gram.diagonal();
  const NullSpace space(std::span(active.gradients).first(active.linear_rows), active.held, sizes);
  const PivotedCholesky factor = space.factorize(gram, sizes);
  return space.sandwich_diagonal(factor, factor, centres);
}

void note_undefined(const Dataset& data, const Vector& unseparated, Vector& variances,
                    std::vector<std::string>& notes) {
  std::vector<Index> unidentified;
  std::vector<Index> separated;
  for (Index j = 0; j < variances.size(); ++j) {
    if (std::isnan(variances[j])) {
      unidentified.push_back(j);
    } else if (unseparated.size() > 0 && std::isnan(unseparated[j])) {
      separated.push_back(j);
      variances[j] = undefined;
    }
  }
  if (!unidentified.empty()) notes.push_back(note_on_unidentified(data, unidentified));
  if (!separated.empty()) notes.push_back(note_on_separated(data, separated));
}

// Cov = φ B M B / W, with B = Z (ZᵀH Z)⁻¹ Zᵀ. H is the Lagrangian's Hessian, Z spans the null space of the
// active constraints, φ M is the covariance of a row's gradient, and W is the total weight.
StandardErrors compute_errors(const SolvedModel& solved, Covariance covariance) {
  Terms& terms = solved.terms;
  const Dataset& data = terms.data();
  if (solved.result.status != Status::converged)
    return withheld(solved, covariance, "the run did not converge");
  if (data.columns() > most_coefficients) {
    return withheld(solved, covariance,
                    fmt::format("they need an n x n matrix, so they are for at most {} coefficients, not {}",
                                most_coefficients, data.columns()));
  }
  const bool is_sandwich = covariance == Covariance::sandwich;
  const Loss loss = solved.model.loss;
  const ActiveConstraints active(solved.problem, solved.result,
                                 solved.options.tol * std::min(1.0, 10 * response_scales(terms).slope));
  RowMoments rows(terms, solved.result.x, is_sandwich, solved.is_separated);

  const Matrix& spread = rows.spread;
  Matrix hessian = std::move(rows.curvature);
  if (!is_sandwich) hessian = (loss == Loss::huber ? rows.mean_curvature : 1) * spread;
  const Vector sizes = add_penalty_and_constraints(solved, active, hessian);
  const NullSpace space(active.gradients, active.held, sizes);
  const PivotedCholesky h = space.factorize(hessian, sizes);
  if (h.is_indefinite()) return withheld(solved, covariance, "the point is stationary, but not a minimum");
  const PivotedCholesky m = space.factorize(spread, spread.diagonal());

  const double weight = terms.total_weight();
  const Index parameters = is_sandwich ? h.rank() : m.rank();
  const double freedom = weight - static_cast<double>(parameters);
  const bool has_dispersion = !is_sandwich && loss != Loss::logistic && loss != Loss::poisson;
  if (freedom <= 0 && (is_sandwich || has_dispersion)) {
    return withheld(solved, covariance,
                    fmt::format("{:.6g} rows{} leave no degrees of freedom after {} free parameters", weight,
                                terms.weights().are_given ? ", counted by their weights," : "", parameters));
  }

  StandardErrors errors{.covariance = covariance, .degrees_of_freedom = freedom};
  if (has_dispersion) errors.dispersion = rows.pearson * weight / freedom;
  Vector variances =
      space.sandwich_diagonal(h, m, terms.centres()) * ((has_dispersion ? errors.dispersion : 1) / weight);
  errors.notes = conditions_of_errors(terms, solved.model, active);
  note_undefined(
      data,
      solved.is_separated ? spread_without_separated_rows(active, rows.uncertain, terms.centres()) : Vector(),
      variances, errors.notes);
  errors.coefficients = variances.head(data.columns()).cwiseSqrt();
  if (terms.has_intercept()) errors.intercept = std::sqrt(variances[data.columns()]);
  return errors;
}

}  // namespace

StandardErrors standard_errors(const SolvedModel& solved, Covariance covariance) {
  const Options& options = solved.options;
  Result& result = solved.result;
  const auto start = std::chrono::steady_clock::now();
  const auto is_interrupted = [&] { return options.interrupt != nullptr && options.interrupt->load(); };
  const distributed::CancellationScope cancellation(solved.terms.ranks(), [&] {
    const std::chrono::duration<double> spent = std::chrono::steady_clock::now() - start;
    return is_interrupted() || (options.time_limit && result.seconds + spent.count() >= *options.time_limit);
  });
  try {
    return compute_errors(solved, covariance);
  } catch (const distributed::Cancelled&) {
    if (!solved.terms.ranks().any(is_interrupted())) {
      result.warnings.emplace_back(
          "the fit converged, but the time limit ran out during its standard errors");
      return withheld(solved, covariance, "the time limit ran out");
    }
    result.status = Status::interrupted;
    result.message = "the fit converged, but its standard errors were interrupted";
    return withheld(solved, covariance, "the run was interrupted");
  }
}

}  // namespace svrsqp::model
