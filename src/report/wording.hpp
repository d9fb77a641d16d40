#pragma once

#include <string>
#include <string_view>
#include <svrsqp/fit.hpp>

// What the text summary and the HTML page say alike.
namespace svrsqp::report {

/// A coefficient or the intercept, with its 95% interval.
struct Estimate {
  std::string name;
  double value;
  double error;  ///< Undefined if there is none

  static constexpr double normal_quantile = 1.959963984540054;
  double lower() const { return value - normal_quantile * error; }
  double upper() const { return value + normal_quantile * error; }
};

/// The coefficients, then the intercept if there is one.
Index count_estimates(const Fit& fit);
Estimate estimate_of(const Fit& fit, Index variable);

/// True if any estimate has a standard error.
bool has_intervals(const Fit& fit);

/// So many significant digits, or "undefined".
std::string rounded(double value, int digits);

std::string error_text(const Estimate& estimate);
std::string interval_text(const Estimate& estimate);

/// A note or a message, escaped, with a capital and a full stop.
std::string as_sentence(std::string text);

/// A sentence on the kind of covariance.
std::string describe(const StandardErrors& errors);

/// How to read the multipliers.
std::string explain_multipliers(Status status);

}  // namespace svrsqp::report
