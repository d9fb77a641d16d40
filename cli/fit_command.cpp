#include "fit_command.hpp"

#include <chrono>
#include <exception>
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

  std::vector<std::string> outputs;
  if (arguments.trace_file) outputs.push_back(*arguments.trace_file);
  if (arguments.report_file) outputs.push_back(*arguments.report_file);
  check_outputs(outputs, inputs);
  if (!arguments.model_file) return;
  if (arguments.start_file) inputs.pop_back();  // A model may replace the start that it improves on
  outputs.push_back(*arguments.model_file);
  check_outputs(outputs, inputs);
}

// These come before the data, so that a mistake in them does not wait for a long read. Returns the model to
// start from, if there is one.
std::optional<Model> read_small_files(FitArguments& arguments) {
  for (const std::string& path : arguments.constraint_files) {
    for (ConstraintText& text : read_constraints(path))
      arguments.model.constraints.push_back(std::move(text));
  }
  if (!arguments.start_file) return std::nullopt;
  std::variant<Vector, Model> start = read_start(*arguments.start_file);
  if (auto* model = std::get_if<Model>(&start)) return std::move(*model);
  arguments.model.start = std::get<Vector>(std::move(start));
  return std::nullopt;
}

// The files come first, as a closed pipe on standard output ends the process. If one cannot be written, the
// other outputs still are.
void write_outputs(const FitArguments& arguments, const Dataset& data, Fit fitted, double read_seconds) {
  std::exception_ptr failure;
  const auto attempt = [&failure](const std::function<void()>& write) {
    try {
      write();
    } catch (const std::exception&) {
      if (!failure) failure = std::current_exception();
    }
  };
  if (arguments.model_file) attempt([&] { save_model(fitted, *arguments.model_file); });
  if (arguments.trace_file)
    attempt([&] { write_file(*arguments.trace_file, format_trace(fitted.result.history)); });
  if (arguments.report_file) {
    attempt([&] {
      write_file(
          *arguments.report_file,
          format_html(fitted, format_reading(data, arguments.model, read_seconds), arguments.command_line));
    });
  }
  if (!arguments.standard_errors) fitted.standard_errors.reset();  // They were for the report alone
  print_result(arguments.json ? format_json(fitted, read_seconds) : format_summary(fitted));
  if (failure) std::rethrow_exception(failure);
}

int exit_status_of(Status status) {
  if (status == Status::interrupted) return exit_interrupted;
  return status == Status::converged ? exit_success : exit_not_converged;
}

}  // namespace

int run_fit(FitArguments arguments) {
  check_paths(arguments);
  const std::optional<Model> start = read_small_files(arguments);

  RunLog log(arguments.quiet, arguments.options);
  arguments.read.progress = [&log](std::int64_t done, std::int64_t total) { log.reading(done, total); };
  const auto began = std::chrono::steady_clock::now();
  const Dataset data = read_dataset(arguments.data, arguments.read);
  if (arguments.equalities_file) {
    arguments.model.equalities = read_equalities(*arguments.equalities_file, data.columns());
  }
  const double read_seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - began).count();
  log.read(data, arguments.model, read_seconds);
  if (start) arguments.model.start = start_from(*start, data.names(), arguments.model.intercept);

  arguments.options.callback = [&log](const Iteration& iteration, const Vector& /*x*/) {
    log.iterated(iteration);
    return Action::proceed;
  };
  arguments.options.interrupt = &defer_interrupt();
  if (arguments.standard_errors || arguments.report_file)
    arguments.model.standard_errors = arguments.covariance;
  Fit fitted = fit(data, arguments.model, arguments.options);
  log.finished(fitted.result);
  // The summary has these notes under its table.
  if (arguments.json && arguments.standard_errors && fitted.standard_errors)
    log.warn(fitted.standard_errors->notes);

  const int status = exit_status_of(fitted.result.status);
  write_outputs(arguments, data, std::move(fitted), read_seconds);
  return status;
}

}  // namespace svrsqp::cli
