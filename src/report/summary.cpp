#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <svrsqp/report.hpp>

namespace svrsqp {
namespace {

// A longer name overflows its own line, instead of widening every line.
constexpr std::size_t widest_name = 48;

std::size_t widen(std::size_t width, const std::string& name) {
  return name.size() > widest_name ? width : std::max(width, name.size());
}

std::string rounded(double value, int digits) {
  return std::isnan(value) ? "undefined" : fmt::format("{:.{}g}", value, digits);
}

std::string coefficient_section(const Fit& fit) {
  const std::string heading = "Coefficient";
  std::size_t width = heading.size();
  for (Index j = 0; j < fit.coefficients.size(); ++j) width = widen(width, fit.names[j]);

  const auto line = [width](const std::string& name, const std::string& value) {
    return fmt::format("{:<{}} {:>16}\n", name, width, value);
  };
  std::string text = line(heading, "Value");
  for (Index j = 0; j < fit.coefficients.size(); ++j) {
    text += line(fit.names[j], rounded(fit.coefficients[j], 8));
  }
  if (fit.intercept) text += line("intercept", rounded(*fit.intercept, 8));
  return text + '\n';
}

std::string constraint_section(const std::vector<ConstraintRow>& rows) {
  if (rows.empty()) return "";
  const std::string heading = "Constraint";
  std::size_t width = heading.size();
  for (const ConstraintRow& row : rows) width = widen(width, row.row);

  const auto line = [width](const std::string& name, const std::string& value,
                            const std::string& multiplier) {
    return fmt::format("{:<{}} {:>14} {:>14}\n", name, width, value, multiplier);
  };
  std::string text = line(heading, "Left - right", "Multiplier");
  for (const ConstraintRow& row : rows)
    text += line(row.row, rounded(row.value, 3), rounded(row.multiplier, 6));
  return text + '\n';
}

std::string outcome_section(const Result& result) {
  return fmt::format(
      "Status        {}: {}\n"
      "Method        {}, {:.1f} epochs in {:.3f} s\n"
      "Objective     {}\n"
      "Feasibility   {}\n"
      "Stationarity  {}\n",
      to_string(result.status), result.message, to_string(result.method), result.epochs, result.seconds,
      rounded(result.objective, 10), rounded(result.feasibility, 3), rounded(result.stationarity, 3));
}

}  // namespace

// The outcome comes last, where a terminal still shows it after thousands of coefficients.
std::string format_summary(const Fit& fit) {
  return coefficient_section(fit) + constraint_section(fit.constraints) + outcome_section(fit.result);
}

}  // namespace svrsqp
