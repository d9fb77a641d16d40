#include <fmt/format.h>

#include <cmath>
#include <svrsqp/report.hpp>

namespace svrsqp {
namespace {

constexpr const char* table_layout = "{:>5} {:>9} {:>8} {:>15} {:>11} {:>12} {:>9} {:>9}\n";

std::string table_cell(double value) { return std::isnan(value) ? "-" : fmt::format("{:.2e}", value); }

std::string trace_field(double value) { return std::isfinite(value) ? fmt::format("{}", value) : ""; }

}  // namespace

std::string format_table_header() {
  return fmt::format(table_layout, "iter", "epochs", "seconds", "objective", "feasibility", "stationarity",
                     "step", "merit");
}

std::string format_table_row(const Iteration& iteration) {
  return fmt::format(table_layout, iteration.number, fmt::format("{:.2f}", iteration.epochs),
                     fmt::format("{:.3f}", iteration.seconds),
                     std::isnan(iteration.objective) ? "-" : fmt::format("{:.8e}", iteration.objective),
                     table_cell(iteration.feasibility), table_cell(iteration.stationarity),
                     table_cell(iteration.step_size), table_cell(iteration.merit_parameter));
}

std::string format_trace(std::span<const Iteration> history) {
  std::string csv = "epochs,seconds,objective,feasibility,stationarity,step_size,merit_parameter\n";
  for (const Iteration& row : history) {
    for (const double value : {row.epochs, row.seconds, row.objective, row.feasibility, row.stationarity,
                               row.step_size, row.merit_parameter}) {
      csv += trace_field(value);
      csv += ',';
    }
    csv.back() = '\n';
  }
  return csv;
}

}  // namespace svrsqp
