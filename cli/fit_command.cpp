#include "fit_command.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <chrono>
#include <exception>
#include <filesystem>
#include <svrsqp/error.hpp>
#include <svrsqp/report.hpp>

#include "closed_pipe.hpp"
#include "console.hpp"
#include "data/binary/file.hpp"
#include "data/text.hpp"
#include "distributed/same_files.hpp"
#include "exit_status.hpp"
#include "interrupt.hpp"
#include "paths.hpp"
#include "report/overwrite_check.hpp"
#include "run_log.hpp"

namespace svrsqp::cli {
namespace {

// The data comes first, and the start last.
std::vector<std::string> input_files(const FitArguments& arguments) {
  std::vector<std::string> inputs = arguments.data;
  inputs.insert(inputs.end(), arguments.constraint_files.begin(), arguments.constraint_files.end());
  if (arguments.equalities_file) inputs.push_back(*arguments.equalities_file);
  if (arguments.start_file) inputs.push_back(*arguments.start_file);
  return inputs;
}

void check_paths(const FitArguments& arguments, const Cluster& cluster) {
  std::vector<std::string> inputs = input_files(arguments);
  if (cluster.ranks() && std::ranges::count(inputs, "-") > 0) {
    throw InputError(
        "standard input (-) reaches rank 0 alone; with several ranks, every input must be a file");
  }
  check_inputs(inputs);
  if (!cluster.leads()) return;

  std::vector<std::string> outputs;
  if (arguments.checkpoints.path == "-") throw InputError("--checkpoint needs a file, not standard output");
  if (!arguments.checkpoints.path.empty()) outputs.push_back(arguments.checkpoints.path);
  if (arguments.trace_file) outputs.push_back(*arguments.trace_file);
  if (arguments.report_file) outputs.push_back(*arguments.report_file);
  check_outputs(outputs, inputs);
  if (!arguments.model_file) return;
  // A model may replace the start that it improves on, unless a resumed run will need the same start.
  if (arguments.start_file && arguments.checkpoints.path.empty()) inputs.pop_back();
  outputs.push_back(*arguments.model_file);
  check_outputs(outputs, inputs);
}

// A file of starting values can look like a table, but the model may replace it.
void check_replaced_files(const FitArguments& arguments) {
  report::refuse_to_replace_data(arguments.checkpoints.path, report::Output::checkpoint);
  if (arguments.trace_file) report::refuse_to_replace_data(*arguments.trace_file, report::Output::trace);
  if (arguments.report_file) report::refuse_to_replace_data(*arguments.report_file, report::Output::report);
  if (!arguments.model_file) return;
  std::error_code absent;
  if (!std::filesystem::equivalent(*arguments.model_file, arguments.start_file.value_or(""), absent))
    report::refuse_to_replace_data(*arguments.model_file, report::Output::model);
}

// If the work fails on any rank, this throws on all, with the first rank's message.
void on_every_rank(const Cluster& cluster, const std::function<void()>& work) {
  if (!cluster.ranks()) return work();
  std::string own;
  try {
    work();
  } catch (const std::exception& error) {
    own = error.what();
  }
  const std::vector<std::string> errors = cluster.ranks()->gather(own);
  const auto first = std::ranges::find_if_not(errors, &std::string::empty);
  if (first == errors.end()) return;
  throw InputError(first == errors.begin() ? *first
                                           : fmt::format("{} (on rank {})", *first, first - errors.begin()));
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

// If one output cannot be written, the others still are. A closed pipe counts only if nothing else failed.
void write_outputs(const FitArguments& arguments, const std::string& reading, Fit fitted, double read_seconds,
                   const std::string& failed_save) {
  std::exception_ptr failure;
  std::exception_ptr closed_pipe;
  const auto attempt = [&](const std::function<void()>& write) {
    try {
      write();
    } catch (const std::exception& error) {
      if (!failure) (is_closed_pipe(error) ? closed_pipe : failure) = std::current_exception();
    }
  };
  if (arguments.model_file) attempt([&] { write_file(*arguments.model_file, format_model(fitted)); });
  if (arguments.trace_file)
    attempt([&] { write_file(*arguments.trace_file, format_trace(fitted.result.history)); });
  if (arguments.report_file) {
    const std::string command = data::escape(arguments.command_line);
    attempt([&] { write_file(*arguments.report_file, format_html(fitted, reading, command)); });
  }
  if (!arguments.standard_errors) fitted.standard_errors.reset();  // They were for the report alone
  attempt([&] { print_result(arguments.json ? format_json(fitted, read_seconds) : format_summary(fitted)); });
  if (failure) std::rethrow_exception(failure);
  if (!failed_save.empty()) throw std::runtime_error(failed_save);
  if (closed_pipe) std::rethrow_exception(closed_pipe);
}

int exit_status_of(Status status) {
  if (status == Status::interrupted) return exit_interrupted;
  return status == Status::converged ? exit_success : exit_not_converged;
}

// A full disk is no reason to give up the work, so the user hears of it at once, and the run goes on.
Fit fit_as_asked(const FitArguments& arguments, const Dataset& data, RunLog& log, std::string& failed_save) {
  Options options = arguments.options;
  options.callback = [&log](const Iteration& iteration, const Vector& /*x*/) {
    log.iterated(iteration);
    return Action::proceed;
  };
  options.interrupt = &defer_interrupt();
  if (arguments.checkpoints.path.empty()) return fit(data, arguments.model, options);
  Checkpoints checkpoints = arguments.checkpoints;
  checkpoints.on_failure = [&](const std::string& message) {
    if (std::exchange(failed_save, message).empty()) log.warn({message + "; the run goes on without it"});
  };
  return fit_with_checkpoints(data, arguments.model, options, checkpoints);
}

}  // namespace

int run_fit(FitArguments arguments, const Cluster& cluster) {
  on_every_rank(cluster, [&] {
    check_paths(arguments, cluster);
    if (cluster.leads()) check_replaced_files(arguments);
  });
  const std::vector<std::string> inputs = input_files(arguments);  // read_dataset compares the data
  distributed::require_same_files(distributed::Ranks(cluster.ranks()),
                                  std::span(inputs).subspan(arguments.data.size()), data::is_binary_file);
  std::optional<Model> start;
  on_every_rank(cluster, [&] { start = read_small_files(arguments); });

  RunLog log(arguments.quiet || !cluster.leads(), arguments.options);
  arguments.read.progress = [&log](std::int64_t done, std::int64_t total) { log.reading(done, total); };
  arguments.read.threads = arguments.options.threads;
  arguments.read.communicator = cluster.ranks();
  const auto began = std::chrono::steady_clock::now();
  const Dataset data = read_dataset(arguments.data, arguments.read);
  if (const std::optional<std::string>& path = arguments.equalities_file) {
    on_every_rank(cluster, [&] { arguments.model.equalities = read_equalities(*path, data.columns()); });
  }
  const double read_seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - began).count();
  const bool describes_data = !arguments.quiet || arguments.report_file;
  const std::string reading = describes_data ? format_reading(data, arguments.model, read_seconds) : "";
  log.read(reading);
  if (start) arguments.model.start = start_from(*start, data.names(), arguments.model.intercept);
  if (arguments.standard_errors || arguments.report_file)
    arguments.model.standard_errors = arguments.covariance;

  std::string failed_save;
  Fit fitted = fit_as_asked(arguments, data, log, failed_save);
  const int status = exit_status_of(fitted.result.status);
  if (!cluster.leads()) return status;
  log.finished(fitted.result);
  // The summary has these notes under its table.
  if (arguments.json && arguments.standard_errors && fitted.standard_errors)
    log.warn(fitted.standard_errors->notes);
  write_outputs(arguments, reading, std::move(fitted), read_seconds, failed_save);
  return status;
}

}  // namespace svrsqp::cli
