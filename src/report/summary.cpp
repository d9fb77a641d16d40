#include <fmt/format.h>

#include <algorithm>
#include <svrsqp/report.hpp>

#include "data/level_order.hpp"
#include "data/text.hpp"
#include "report/wording.hpp"

namespace svrsqp {
namespace {

using report::rounded;

// A longer name overflows its own line, instead of widening every line.
constexpr std::size_t widest_name = 48;

std::size_t widen(std::size_t width, const std::string& name) {
  return name.size() > widest_name ? width : std::max(width, name.size());
}

std::string paragraph(std::string text) {
  constexpr std::size_t width = 100;
  for (std::size_t start = 0; text.size() - start > width;) {
    const std::size_t space = text.rfind(' ', start + width);
    if (space == std::string::npos || space < start) break;
    text[space] = '\n';
    start = space + 1;
  }
  return text + '\n';
}

std::string coefficient_section(const Fit& fit) {
  const std::string heading = "Coefficient";
  std::size_t width = heading.size();
  for (Index j = 0; j < fit.coefficients.size(); ++j) width = widen(width, data::escape(fit.names[j]));

  const bool has_intervals = report::has_intervals(fit);
  const auto line = [&](const std::string& name, const std::string& value, const std::string& error,
                        const std::string& interval) {
    const std::string start = fmt::format("{:<{}} {:>16}", name, width, value);
    if (!has_intervals) return start + '\n';
    return fmt::format("{} {:>12}{}{}\n", start, error, interval.empty() ? "" : "   ", interval);
  };
  std::string text = line(heading, "Value", "Std. error", "95% interval");
  for (const Index j : data::coefficient_order(fit.schema, report::count_estimates(fit))) {
    const report::Estimate estimate = report::estimate_of(fit, j);
    text += line(data::escape(estimate.name), rounded(estimate.value, 8), report::error_text(estimate),
                 report::interval_text(estimate));
  }
  text += '\n';
  if (!fit.standard_errors) return text;
  if (has_intervals) text += paragraph(report::describe(*fit.standard_errors));
  for (const std::string& note : fit.standard_errors->notes) text += paragraph(report::as_sentence(note));
  return text + '\n';
}

std::string constraint_section(const Fit& fit) {
  if (fit.constraints.empty()) return "";
  const std::string heading = "Constraint";
  std::size_t width = heading.size();
  for (const ConstraintRow& row : fit.constraints) width = widen(width, data::escape(row.row));

  // A long row has its numbers on the next line, under their headings.
  const auto line = [width](const std::string& name, const std::string& value, std::string_view binds,
                            const std::string& multiplier) {
    const bool fits = name.size() <= width;
    return fmt::format("{}{:<{}} {:>14} {:>6} {:>14}\n", fits ? "" : name + '\n', fits ? name : "", width,
                       value, binds, multiplier);
  };
  std::string text = line(heading, "Left - right", "Binds", "Multiplier");
  for (const ConstraintRow& row : fit.constraints) {
    text += line(data::escape(row.row), rounded(row.value, 3), row.active ? "yes" : "no",
                 rounded(row.multiplier, 6));
  }
  return text + '\n' + paragraph(report::explain_multipliers(fit.result.status)) + '\n';
}

std::string outcome_section(const Result& result) {
  return fmt::format(
      "Status        {}: {}\n"
      "Method        {}, {:.1f} epochs in {:.3f} s\n"
      "Objective     {}\n"
      "Feasibility   {}\n"
      "Stationarity  {}\n",
      to_string(result.status), data::escape(result.message), to_string(result.method), result.epochs,
      result.seconds, rounded(result.objective, 10), rounded(result.feasibility, 3),
      rounded(result.stationarity, 3));
}

}  // namespace

// The outcome comes last, where a terminal still shows it after thousands of coefficients.
std::string format_summary(const Fit& fit) {
  return coefficient_section(fit) + constraint_section(fit) + outcome_section(fit.result);
}

}  // namespace svrsqp
