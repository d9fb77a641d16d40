#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <svrsqp/convert.hpp>
#include <svrsqp/fit.hpp>
#include <svrsqp/predict.hpp>

#include "progress_bar.hpp"

namespace svrsqp::cli {

/// What a run says on standard error: progress, what was read, the iteration table and warnings.
class RunLog {
 public:
  RunLog(bool quiet, const Options& options);

  void reading(std::int64_t done, std::int64_t total);
  void read(const std::string& summary);
  void iterated(const Iteration& iteration);
  void finished(const Result& result);
  void predicted(const PredictionSummary& summary);
  void converted(const ConversionSummary& summary);
  void warn(const std::vector<std::string>& warnings);

 private:
  void print(const std::string& lines);
  std::optional<double> budget_spent(const Iteration& iteration) const;

  bool quiet_;
  std::optional<double> epochs_;
  std::optional<double> time_limit_;
  ProgressBar bar_;
  std::string heading_;  // Held back until the solve starts, so that an error in the input stands alone
  std::optional<Iteration> skipped_;  // The latest iteration, if the table left it out
};

}  // namespace svrsqp::cli
