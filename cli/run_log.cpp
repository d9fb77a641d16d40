#include "run_log.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <svrsqp/report.hpp>
#include <utility>

#include "console.hpp"

namespace svrsqp::cli {
namespace {

// Every row up to 20, every 10th up to 200, every 100th up to 2000, and so on.
bool belongs_in_table(Index number) {
  Index stride = 1;
  while (number > 20 * stride) stride *= 10;
  return number % stride == 0;
}

}  // namespace

RunLog::RunLog(bool quiet, const Options& options)
    : quiet_(quiet), epochs_(options.epochs), time_limit_(options.time_limit), bar_(!quiet) {}

void RunLog::reading(std::int64_t done, std::int64_t total) {
  std::optional<double> fraction;
  if (total > 0) fraction = static_cast<double>(done) / static_cast<double>(total);
  bar_.show("Reading", fraction, fmt::format("{:.1f} MB", static_cast<double>(done) / 1e6));
}

void RunLog::read(const std::string& summary) {
  if (!quiet_) heading_ = summary + '\n' + format_table_header();
}

void RunLog::iterated(const Iteration& iteration) {
  if (quiet_) return;
  if (belongs_in_table(iteration.number)) {
    skipped_.reset();
    print(format_table_row(iteration));
  } else {
    skipped_ = iteration;
  }
  bar_.show("Solving", budget_spent(iteration), fmt::format("{:.1f} epochs", iteration.epochs));
}

void RunLog::finished(const Result& result) {
  if (!quiet_) print((skipped_ ? format_table_row(*skipped_) : "") + '\n');
  warn(result.warnings);
}

void RunLog::predicted(const PredictionSummary& summary) {
  warn(summary.warnings);
  if (!quiet_) print(format_scores(summary));
}

void RunLog::converted(const ConversionSummary& summary) {
  warn(summary.warnings);
  if (quiet_) return;
  const auto counted = [](Index count, const char* noun) {
    return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
  };
  print(fmt::format("Converted {} and {} into {} bytes\n", counted(summary.rows, "row"),
                    counted(summary.columns, "column"), summary.bytes));
}

void RunLog::warn(const std::vector<std::string>& warnings) {
  bar_.clear();
  for (const std::string& warning : warnings) print_warning(warning);
}

void RunLog::print(const std::string& lines) {
  bar_.clear();
  print_note(std::exchange(heading_, {}) + lines);
}

std::optional<double> RunLog::budget_spent(const Iteration& iteration) const {
  std::optional<double> spent;
  if (epochs_ && *epochs_ > 0) spent = iteration.epochs / *epochs_;
  if (time_limit_ && *time_limit_ > 0) spent = std::max(spent.value_or(0), iteration.seconds / *time_limit_);
  return spent;
}

}  // namespace svrsqp::cli
