#include "report/wording.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <cmath>

#include "data/text.hpp"

namespace svrsqp::report {

Index count_estimates(const Fit& fit) { return fit.coefficients.size() + (fit.intercept ? 1 : 0); }

Estimate estimate_of(const Fit& fit, Index variable) {
  const std::optional<StandardErrors>& errors = fit.standard_errors;
  if (variable == fit.coefficients.size()) {
    return {"intercept", fit.intercept.value_or(undefined), errors ? errors->intercept : undefined};
  }
  return {fit.names[variable], fit.coefficients[variable],
          errors ? errors->coefficients[variable] : undefined};
}

bool has_intervals(const Fit& fit) {
  const std::optional<StandardErrors>& errors = fit.standard_errors;
  const auto is_number = [](double error) { return !std::isnan(error); };
  return errors && (is_number(errors->intercept) || std::ranges::any_of(errors->coefficients, is_number));
}

std::string rounded(double value, int digits) {
  return std::isnan(value) ? "undefined" : fmt::format("{:.{}g}", value == 0 ? 0 : value, digits);
}

std::string error_text(const Estimate& estimate) {
  return std::isnan(estimate.error) ? "none" : rounded(estimate.error, 4);
}

// The ends have enough digits to differ.
std::string interval_text(const Estimate& estimate) {
  if (std::isnan(estimate.error)) return "";
  if (estimate.error == 0) return "fixed";
  const double wanted = 3 + std::log10(std::abs(estimate.value) / estimate.error);
  const int digits = wanted > 4 ? static_cast<int>(std::min(wanted, 10.0)) : 4;
  return fmt::format("{} to {}", rounded(estimate.lower(), digits), rounded(estimate.upper(), digits));
}

std::string as_sentence(std::string text) {
  text = data::escape(text);
  if (text.empty()) return text;
  text.front() = static_cast<char>(std::toupper(static_cast<unsigned char>(text.front())));
  return text.ends_with('.') ? text : text + '.';
}

std::string describe(const StandardErrors& errors) {
  if (errors.covariance == Covariance::sandwich)
    return "The standard errors are from the sandwich covariance.";
  if (std::isnan(errors.dispersion)) return "The standard errors are model-based.";
  return fmt::format(
      "The standard errors are model-based, with a dispersion of {:.6g} on {:.10g} degrees of freedom.",
      errors.dispersion, errors.degrees_of_freedom);
}

std::string explain_multipliers(Status status) {
  return fmt::format(
      "A multiplier is the objective's sensitivity to its constraint: adding a small d to the right side "
      "lowers the best objective by about d times the multiplier.{}",
      status == Status::converged ? "" : " That holds at a solution, which this run did not reach.");
}

}  // namespace svrsqp::report
