#pragma once

#include <optional>
#include <string>
#include <svrsqp/dataset.hpp>
#include <svrsqp/model.hpp>
#include <svrsqp/options.hpp>
#include <svrsqp/problem.hpp>
#include <vector>

namespace svrsqp {

/// Where the variance of a row's gradient comes from.
enum class Covariance {
  model,     ///< The loss's own distribution
  sandwich,  ///< The residuals, so that distribution need not hold
};

/// A linear model: minimise mean(loss(a · coef + intercept + offset, target)) + (l2/2) ‖coef‖² + l1 ‖coef‖₁
/// under the constraints. The mean is weighted by the rows' weights.
struct ModelSpec {
  Loss loss = Loss::logistic;
  double tweedie_power = 1.5;
  double huber_threshold = 1.345;
  double l2 = 0;
  double l1 = 0;
  bool intercept = true;

  /// For the logistic loss, the label that counts as +1, against all others. By default there are two, and it
  /// is the one that sorts last.
  std::optional<std::string> positive{};

  std::vector<ConstraintText> constraints{};  ///< In the constraint language, such as "sum(coef) = 0"
  LinearEqualities equalities{};

  /// The first iterate: the coefficients, optionally followed by the intercept. Empty leaves it to the
  /// method.
  Vector start{};

  /// Asks for `Fit::standard_errors`, of this kind.
  std::optional<Covariance> standard_errors{};
};

/// One scalar constraint at the returned point.
struct ConstraintRow {
  std::string source;  ///< What the user gave
  std::string row;     ///< This part of it
  double value = 0;    ///< The left side minus the right
  double multiplier = 0;
  bool active = true;
};

/// An error is 0 for what the active constraints fix, and `undefined` if it is withheld or its coefficient is
/// not identified. docs/standard-errors.md has the formulas.
struct StandardErrors {
  Covariance covariance = Covariance::model;
  Vector coefficients{};
  double intercept = undefined;
  double dispersion = undefined;          ///< If one was estimated
  double degrees_of_freedom = undefined;  ///< The total weight, less the number of free parameters
  std::vector<std::string> notes{};       ///< What the errors are conditional on, and why any are missing
};

/// A model, and how it was found.
struct Fit : Model {
  Result result;                           ///< Its `seconds` is all the work since the data was in memory
  std::vector<ConstraintRow> constraints;  ///< The rows of `constraints` in order, then those of `equalities`
  std::optional<StandardErrors> standard_errors;  ///< If asked for. Their time is not in `result.seconds`
};

/// Fits the model. Throws std::invalid_argument, or InputError for targets and constraints that do not suit
/// the data.
SVRSQP_API Fit fit(const Dataset& data, const ModelSpec& model, const Options& options = {});

/// The problem that `fit` solves, for adding constraints of one's own. x is the coefficients, then the
/// intercept.
SVRSQP_API Problem make_problem(const Dataset& data, const ModelSpec& model);

}  // namespace svrsqp
