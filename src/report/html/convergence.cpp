#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "report/html/chart.hpp"
#include "report/html/sections.hpp"

namespace svrsqp::report {
namespace {

struct CurvePoint {
  double epochs;
  double value;
};

// Evenly spread iterations, with the first and the last. On a logarithmic axis, 0 is drawn below rounding.
std::vector<CurvePoint> curve_of(const std::vector<Iteration>& history, double Iteration::* measure,
                                 Axis::Kind kind, Chart& chart) {
  constexpr std::size_t most_points = 400;
  const std::size_t count = std::min(history.size(), most_points);
  std::vector<CurvePoint> curve;
  for (std::size_t k = 0; k < count; ++k) {
    const Iteration& iteration = history[k * (history.size() - 1) / std::max<std::size_t>(count - 1, 1)];
    const double value = iteration.*measure;
    if (!std::isfinite(value)) continue;
    curve.push_back(
        {iteration.epochs, kind == Axis::Kind::linear ? value : std::log10(std::max(value, 1e-17))});
    chart.x.include(iteration.epochs);
    chart.y.include(curve.back().value);
  }
  return curve;
}

// A stroke of no length with round ends is a dot.
std::string curve_marks(const Chart& chart, const std::vector<CurvePoint>& curve, std::string_view colour) {
  constexpr std::size_t most_dots = 40;
  std::string line;
  std::string dots;
  for (const auto& [epochs, value] : curve) {
    line += (line.empty() ? 'M' : 'L') + chart.point(epochs, value);
    if (curve.size() <= most_dots) dots += fmt::format("M{}h0", chart.point(epochs, value));
  }
  return fmt::format(R"(<path class="curve {0}" d="{1}"/><path class="dots {0}" d="{2}"/>)", colour, line,
                     dots);
}

}  // namespace

std::string convergence_html(const Fit& fit) {
  constexpr double half_page = 480;
  const std::vector<Iteration>& history = fit.result.history;
  if (history.empty()) return "";

  Chart objective{half_page};
  const auto values = curve_of(history, &Iteration::objective, Axis::Kind::linear, objective);

  Chart errors{.width = half_page, .y = Axis(Axis::Kind::logarithmic)};
  const auto stationarity = curve_of(history, &Iteration::stationarity, Axis::Kind::logarithmic, errors);
  std::string legend = R"(<span class="first">●</span> Stationarity)";
  std::string marks;
  if (std::ranges::any_of(history, [](const Iteration& iteration) { return iteration.feasibility > 0; })) {
    const auto feasibility = curve_of(history, &Iteration::feasibility, Axis::Kind::logarithmic, errors);
    legend += R"( &ensp;<span class="second">●</span> Feasibility)";
    marks = curve_marks(errors, feasibility, "second");
  }
  marks += curve_marks(errors, stationarity, "first");
  return fmt::format("<h2>Convergence</h2>\n<div class=\"pair\">{}{}</div>\n",
                     objective.figure("Objective", "epochs", curve_marks(objective, values, "first")),
                     errors.figure(legend, "epochs", marks));
}

}  // namespace svrsqp::report
