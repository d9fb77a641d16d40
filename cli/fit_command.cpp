#include "fit_command.hpp"

#include <chrono>
#include <svrsqp/report.hpp>

#include "console.hpp"
#include "exit_status.hpp"
#include "interrupt.hpp"
#include "paths.hpp"
#include "run_log.hpp"

namespace svrsqp::cli {
namespace {

void check_paths(const FitArguments& arguments) {
  std::vector<std::string> inputs = arguments.data;
  inputs.insert(inputs.end(), arguments.constraint_files.begin(), arguments.constraint_files.end());
  if (arguments.equalities_file) inputs.push_back(*arguments.equalities_file);
  if (arguments.start_file) inputs.push_back(*arguments.start_file);
  check_inputs(inputs);
  if (arguments.trace_file) check_output(*arguments.trace_file, inputs);
}

// These come before the data, so that a mistake in them does not wait for a long read.
void read_small_files(FitArguments& arguments) {
  for (const std::string& path : arguments.constraint_files) {
    for (ConstraintText& text : read_constraints(path))
      arguments.model.constraints.push_back(std::move(text));
  }
  if (arguments.start_file) arguments.model.start = read_numbers(*arguments.start_file);
}

// The trace comes first, as a closed pipe on standard output ends the process. If the trace cannot be
// written, the result is still printed.
void write_outputs(const FitArguments& arguments, const Fit& fitted, double read_seconds) {
  const std::string text = arguments.json ? format_json(fitted, read_seconds) : format_summary(fitted);
  try {
    if (arguments.trace_file) write_file(*arguments.trace_file, format_trace(fitted.result.history));
  } catch (const std::system_error&) {
    print_result(text);
    throw;
  }
  print_result(text);
}

int exit_status_of(Status status) {
  if (status == Status::interrupted) return exit_interrupted;
  return status == Status::converged ? exit_success : exit_not_converged;
}

}  // namespace

int run_fit(FitArguments arguments) {
  check_paths(arguments);
  read_small_files(arguments);

  RunLog log(arguments.quiet, arguments.options);
  arguments.read.progress = [&log](std::int64_t done, std::int64_t total) { log.reading(done, total); };
  const auto began = std::chrono::steady_clock::now();
  const Dataset data = read_dataset(arguments.data, arguments.read);
  if (arguments.equalities_file) {
    arguments.model.equalities = read_equalities(*arguments.equalities_file, data.columns());
  }
  const double read_seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - began).count();
  log.read(data, read_seconds);

  arguments.options.callback = [&log](const Iteration& iteration, const Vector& /*x*/) {
    log.iterated(iteration);
    return Action::proceed;
  };
  arguments.options.interrupt = &defer_interrupt();
  const Fit fitted = fit(data, arguments.model, arguments.options);
  log.finished(fitted.result);

  write_outputs(arguments, fitted, read_seconds);
  return exit_status_of(fitted.result.status);
}

}  // namespace svrsqp::cli
