#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <svrsqp/report.hpp>

#include "report/html/markup.hpp"
#include "report/html/sections.hpp"
#include "report/wording.hpp"

namespace svrsqp {
namespace report {
namespace {

// The policy lets the page load nothing and run nothing.
constexpr std::string_view page_head = R"(<!DOCTYPE html>
<html lang="en">
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<style>
:root { color-scheme: light dark; --page: #fff; --ink: #1c2330; --faint: #5d6778; --rule: #e2e6ec;
  --panel: #f4f6f9; --first: #1f63c6; --second: #c25e00; --good: #17753a; --bad: #b3261e; }
@media (prefers-color-scheme: dark) { :root { --page: #14181f; --ink: #e3e7ee; --faint: #9aa4b5;
  --rule: #2c333f; --panel: #1d232d; --first: #72aaff; --second: #ffab5c; --good: #63cf8a; --bad: #ff8a80; } }
body { max-width: 980px; margin: 2rem auto; padding: 0 1rem; background: var(--page); color: var(--ink);
  font: 15px/1.5 system-ui, sans-serif; overflow-wrap: anywhere; }
h1 { font-size: 1.6rem; margin: 0; }
h2 { font-size: 1.15rem; margin: 2.2rem 0 .6rem; }
code, pre { font: 13px/1.5 ui-monospace, monospace; }
pre, dl div, .note { background: var(--panel); border-radius: 6px; padding: .6rem .9rem; }
pre { white-space: pre-wrap; max-height: 20rem; overflow: auto; }
dl { display: grid; grid-template-columns: repeat(auto-fit, minmax(8.5rem, 1fr)); gap: .6rem; }
dt, th, .slack { color: var(--faint); font-size: 13px; }
dd { margin: 0; font-weight: 600; }
.note { border-left: 3px solid var(--second); font-size: 14px; margin: .5rem 0; }
.good { color: var(--good); } .bad { color: var(--bad); }
.first { color: var(--first); } .second { color: var(--second); }
.pair { display: grid; grid-template-columns: repeat(auto-fit, minmax(18rem, 1fr)); gap: 20px; }
figure { margin: .6rem 0; } figcaption { font-size: 14px; }
svg { display: block; width: 100%; overflow: visible; fill: currentColor; }
text { fill: var(--faint); font-size: 11px; font-weight: 400; text-anchor: middle; } .end { text-anchor: end; }
.grid { stroke: var(--rule); } .zero { stroke: var(--faint); stroke-opacity: .5; }
.curve, .dots { fill: none; stroke: currentColor; stroke-width: 1.8; stroke-linejoin: round; }
.dots { stroke-width: 6; stroke-linecap: round; }
table { width: 100%; border-collapse: collapse; margin: .8rem 0; font-size: 13px;
  font-variant-numeric: tabular-nums; }
th, td { padding: 2px 0 2px 1.2rem; border-bottom: 1px solid var(--rule); text-align: right; white-space: nowrap; }
th:first-child, td:first-child { padding-left: 0; min-width: 7rem; text-align: left; white-space: normal; }
.plot { position: relative; width: 36%; min-width: 8rem; height: 20px; }
.plot svg { position: absolute; top: 0; left: 5%; width: 92%; height: 100%; }
</style>
)";

std::string outcome_html(const Fit& fit) {
  constexpr std::size_t most_warnings = 50;
  const Result& result = fit.result;
  std::string html = fmt::format("<p><strong class=\"{}\">{}</strong>: {}</p>\n<dl>",
                                 result.status == Status::converged ? "good" : "bad",
                                 to_string(result.status), html_text(result.message, 2000));
  const auto add = [&html](std::string_view term, std::string_view value) {
    html += fmt::format("<div><dt>{}<dd>{}</div>", term, value);
  };
  add("Objective", rounded(result.objective, 8));
  add("Feasibility", rounded(result.feasibility, 3));
  add("Stationarity", rounded(result.stationarity, 3));
  add("Method", to_string(result.method));
  add("Epochs", fmt::format("{:.1f}", result.epochs));
  add("Seconds", fmt::format("{:.3f}", result.seconds));
  html += "</dl>\n";
  const std::size_t shown = std::min(most_warnings, result.warnings.size());
  for (const std::string& warning : std::span(result.warnings).first(shown)) {
    html += fmt::format("<p class=\"note\">Warning: {}</p>\n", html_text(warning, 2000));
  }
  if (shown < result.warnings.size())
    html += fmt::format("<p>And {} more warnings.</p>\n", result.warnings.size() - shown);
  return html;
}

std::string verbatim_html(std::string_view heading, std::string_view text) {
  return text.empty() ? "" : fmt::format("<h2>{}</h2>\n<pre>{}</pre>\n", heading, html_lines(text, 20'000));
}

}  // namespace

std::vector<Index> rows_to_show(const Vector& sizes) {
  constexpr Index few = 200;
  constexpr Index largest = 40;
  std::vector<Index> rows(sizes.size());
  std::iota(rows.begin(), rows.end(), Index{0});
  if (sizes.size() <= few) return rows;
  const auto rank = [&sizes](Index i) {
    return std::pair(std::isnan(sizes[i]) ? 0 : -std::abs(sizes[i]), i);
  };
  std::ranges::partial_sort(rows, rows.begin() + largest, {}, rank);
  rows.resize(largest);
  return rows;
}

}  // namespace report

std::string format_html(const Fit& fit, std::string_view data_summary, std::string_view command) {
  const std::string& target = fit.schema.target;
  const std::string title = fmt::format("A fit{1}{2} with the {0} loss", to_string(fit.loss),
                                        target.empty() ? "" : " of ", report::html_text(target));
  return fmt::format("{0}<title>{1} · svrsqp</title>\n<h1>{1}</h1>\n", report::page_head, title) +
         report::outcome_html(fit) + report::verbatim_html("Command", command) +
         report::verbatim_html("Data", data_summary) + report::convergence_html(fit) +
         report::coefficients_html(fit) + report::constraints_html(fit) + "</html>\n";
}

}  // namespace svrsqp
