#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "report/html/markup.hpp"
#include "report/html/sections.hpp"
#include "report/wording.hpp"

namespace svrsqp::report {
namespace {

Index count_binding(std::span<const ConstraintRow> rows) {
  return std::ranges::count_if(rows, &ConstraintRow::active);
}

// A line for each constraint as it was written.
std::string source_table(std::span<const ConstraintRow> rows) {
  constexpr int most_sources = 20;
  std::string html = R"(<table id="sources"><tr><th>As written<th>Rows<th>Binding)";
  for (int listed = 0; !rows.empty(); ++listed) {
    const bool is_rest = listed == most_sources;
    const auto differs = [&](const ConstraintRow& row) { return row.source != rows.front().source; };
    const auto run = is_rest ? rows : rows.first(std::ranges::find_if(rows, differs) - rows.begin());
    html += fmt::format(
        "\n<tr><td>{}<td>{}<td>{}",
        is_rest ? "All the others" : fmt::format("<code>{}</code>", html_text(run.front().source)),
        with_commas(std::ssize(run)), with_commas(count_binding(run)));
    rows = rows.subspan(run.size());
  }
  return html + "</table>\n";
}

}  // namespace

std::string constraints_html(const Fit& fit) {
  const std::vector<ConstraintRow>& rows = fit.constraints;
  std::string html = "<h2>Constraints</h2>\n";
  if (rows.empty()) return html + "<p>There are none.</p>\n";
  html += fmt::format("<p>{}</p>\n", explain_multipliers(fit.result.status));
  if (std::ranges::adjacent_find(rows, {}, &ConstraintRow::source) != rows.end()) html += source_table(rows);

  Vector multipliers(std::ssize(rows));
  std::ranges::transform(rows, multipliers.data(), &ConstraintRow::multiplier);
  const std::vector<Index> shown = rows_to_show(multipliers);
  if (shown.size() < rows.size()) {
    html += fmt::format(
        "<p>Of the {} rows, {} bind. These are the {} with the largest multipliers; <code>--json</code> "
        "lists "
        "them all.</p>\n",
        with_commas(std::ssize(rows)), with_commas(count_binding(rows)), shown.size());
  }
  html += R"(<table id="constraints"><tr><th>Constraint<th>Left − right<th>Binds<th>Multiplier)";
  for (const Index i : shown) {
    const ConstraintRow& row = rows[i];
    html += fmt::format("\n<tr{}><td><code>{}</code><td>{}<td>{}<td>{}",
                        row.active ? "" : R"( class="slack")", html_text(row.row), rounded(row.value, 3),
                        row.active ? "yes" : "no", rounded(row.multiplier, 6));
  }
  return html + "</table>\n";
}

}  // namespace svrsqp::report
