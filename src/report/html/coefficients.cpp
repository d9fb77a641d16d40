#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "data/level_order.hpp"
#include "report/html/chart.hpp"
#include "report/html/markup.hpp"
#include "report/html/sections.hpp"
#include "report/wording.hpp"

namespace svrsqp::report {
namespace {

// Each stroke spans 0 and the coefficients of some neighbouring columns.
std::string overview_figure(const Vector& coefficients) {
  const Index n = coefficients.size();
  const Index strokes = std::min<Index>(n, 450);
  Chart chart{980};
  chart.x.include(1);
  chart.x.include(static_cast<double>(n));
  chart.y.include(0);
  for (const double value : coefficients) chart.y.include(value);
  std::string path;
  for (Index k = 0; k < strokes; ++k) {
    double least = 0;
    double most = 0;
    for (Index j = k * n / strokes; j < (k + 1) * n / strokes; ++j) {
      least = std::min(least, coefficients[j]);
      most = std::max(most, coefficients[j]);
    }
    const double column = 1 + static_cast<double>(k * (n - 1)) / static_cast<double>(strokes - 1);
    path += fmt::format("M{}L{}", chart.point(column, least), chart.point(column, most));
  }
  return chart.figure("The range of all the coefficients", "column",
                      fmt::format(R"(<path class="curve first" d="{}"/>)", path));
}

// It spans 0 and the values, and the intervals as far as they leave the values room.
Axis interval_axis(const std::vector<Estimate>& estimates) {
  double largest = 0;
  for (const Estimate& estimate : estimates) largest = std::max(largest, std::abs(estimate.value));
  Axis axis;
  axis.include(0);
  for (const Estimate& estimate : estimates) {
    for (const double value : {estimate.value, estimate.lower(), estimate.upper()}) {
      axis.include(std::clamp(value, -3 * largest, 3 * largest));
    }
  }
  return axis;
}

std::string interval_scale(const Axis& axis) {
  std::string labels;
  for (const Axis::Tick& tick : axis.ticks()) {
    labels += fmt::format(R"(<text x="{:.1f}%" y="17">{}</text>)", 100 * tick.fraction, tick.label);
  }
  return fmt::format("<svg>{}</svg>", labels);
}

std::string interval_marks(const Axis& axis, const Estimate& estimate) {
  const auto percent = [&axis](double value) { return fmt::format("{:.1f}%", 100 * axis.fraction(value)); };
  std::string marks = fmt::format(R"(<line class="zero" x1="{0}" x2="{0}" y2="100%"/>)", percent(0));
  if (std::isfinite(estimate.value) && estimate.error > 0) {
    marks += fmt::format(R"(<line class="curve" x1="{}" x2="{}" y1="50%" y2="50%"/>)",
                         percent(estimate.lower()), percent(estimate.upper()));
  }
  if (std::isfinite(estimate.value)) {
    marks += fmt::format(R"(<circle cx="{}" cy="50%" r="3.5"/>)", percent(estimate.value));
  }
  return fmt::format(R"(<svg class="first">{}</svg>)", marks);
}

std::string estimate_table(const Fit& fit, const std::vector<Index>& shown) {
  std::vector<Estimate> estimates;
  estimates.reserve(shown.size());
  for (const Index j : shown) estimates.push_back(estimate_of(fit, j));
  const Axis axis = interval_axis(estimates);
  const bool with_intervals = has_intervals(fit);
  std::string html =
      fmt::format(R"(<table id="coefficients"><tr><th>Name<th class="plot">{}<th>Value{})",
                  interval_scale(axis), with_intervals ? "<th>Std. error<th>95% interval" : "");
  const auto add_row = [&](const Estimate& estimate, const std::string& marks) {
    html += fmt::format("\n<tr><td>{}<td class=\"plot\">{}<td>{}", html_text(estimate.name), marks,
                        rounded(estimate.value, 5));
    if (with_intervals) html += fmt::format("<td>{}<td>{}", error_text(estimate), interval_text(estimate));
  };
  for (const Estimate& estimate : estimates) add_row(estimate, interval_marks(axis, estimate));
  if (fit.intercept) add_row(estimate_of(fit, fit.coefficients.size()), "");  // It would dwarf the others
  return html + "</table>\n";
}

}  // namespace

std::string coefficients_html(const Fit& fit) {
  std::string html = "<h2>Coefficients</h2>\n";
  if (fit.standard_errors) {
    if (has_intervals(fit)) html += fmt::format("<p>{}</p>\n", describe(*fit.standard_errors));
    for (const std::string& note : fit.standard_errors->notes) {
      html += fmt::format("<p class=\"note\">{}</p>\n", html_text(as_sentence(note), 2000));
    }
  }
  std::vector<Index> shown = rows_to_show(fit.coefficients);
  if (std::ssize(shown) == fit.coefficients.size()) {
    shown = data::coefficient_order(fit.schema, fit.coefficients.size());
  } else {
    html += overview_figure(fit.coefficients);
    html += fmt::format(
        "<p>Of the {} coefficients, {} are not 0. These are the {} largest in magnitude; <code>--json</code> "
        "lists them all.</p>\n",
        with_commas(fit.coefficients.size()),
        with_commas(std::ranges::count_if(fit.coefficients, [](double value) { return value != 0; })),
        shown.size());
  }
  return html + estimate_table(fit, shown);
}

}  // namespace svrsqp::report
