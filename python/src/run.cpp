#include "run.hpp"

#include <array>
#include <csignal>
#include <svrsqp/report.hpp>

namespace svrsqp::python {
namespace {

constexpr std::array log_columns{
    std::pair{"epochs", &Iteration::epochs},
    std::pair{"seconds", &Iteration::seconds},
    std::pair{"objective", &Iteration::objective},
    std::pair{"feasibility", &Iteration::feasibility},
    std::pair{"stationarity", &Iteration::stationarity},
    std::pair{"step_size", &Iteration::step_size},
    std::pair{"merit_parameter", &Iteration::merit_parameter},
};

std::atomic<bool> interrupt_requested = false;

/// Python's own handler only leaves a note for the interpreter. While this lives, Ctrl-C also sets the flag
/// that the solver polls between steps. It stays out of other threads, and of programs with a handler of
/// their own.
class InterruptWatch {
 public:
  InterruptWatch() {
    const nb::module_ threading = nb::module_::import_("threading");
    const nb::module_ signal = nb::module_::import_("signal");
    const nb::object main_thread = threading.attr("main_thread")();
    const nb::object default_handler = signal.attr("default_int_handler");
    active_ = threading.attr("current_thread")().is(main_thread) &&
              signal.attr("getsignal")(SIGINT).is(default_handler);
    if (!active_) return;
    interrupt_requested = false;
    previous_ = PyOS_setsig(SIGINT, request_stop);
  }
  InterruptWatch(const InterruptWatch&) = delete;
  InterruptWatch& operator=(const InterruptWatch&) = delete;
  ~InterruptWatch() {
    if (active_) PyOS_setsig(SIGINT, previous_);
  }

  const std::atomic<bool>* flag() const { return active_ ? &interrupt_requested : nullptr; }

 private:
  static void request_stop(int /*signal*/) {
    interrupt_requested = true;
    PyErr_SetInterrupt();  // Safe in a signal handler
  }

  bool active_ = false;
  PyOS_sighandler_t previous_ = nullptr;
};

void run_signal_handlers() {
  if (PyErr_CheckSignals() != 0) throw nb::python_error();
}

void show(const std::string& line) { nb::print(nb::str(line.c_str()), nb::str("")); }

bool asks_to_stop(nb::handle callback, const Iteration& iteration, const Vector& x) {
  nb::dict row;
  row["nit"] = iteration.number;
  for (const auto& [name, member] : log_columns) row[name] = iteration.*member;
  return nb::cast<bool>(callback(row, to_array(x)));
}

}  // namespace

Options to_options(const Settings& settings) {
  Options options;
  for (const auto& [name, value] : settings) set_option(options, name, value);
  return options;
}

void run(const Settings& settings, bool verbose, nb::handle callback,
         const std::function<void(const Options& options)>& solve) {
  Options options = to_options(settings);

  // Taking the GIL can mean waiting for another thread, so it is seldom done for signals alone.
  constexpr double seconds_between_checks = 0.1;
  double checked = 0;
  const bool has_callback = !callback.is_none();
  options.callback = [&](const Iteration& iteration, const Vector& x) {
    if (!verbose && !has_callback && iteration.seconds < checked + seconds_between_checks)
      return Action::proceed;
    checked = iteration.seconds;
    const nb::gil_scoped_acquire gil;
    run_signal_handlers();
    if (verbose) show((iteration.number == 0 ? format_table_header() : "") + format_table_row(iteration));
    return has_callback && asks_to_stop(callback, iteration, x) ? Action::stop : Action::proceed;
  };

  const InterruptWatch watch;
  options.interrupt = watch.flag();
  {
    const nb::gil_scoped_release released;
    solve(options);
  }
  run_signal_handlers();
}

Index outer_iterations(const Result& result) { return std::max<Index>(0, std::ssize(result.history) - 1); }

nb::dict describe(const Result& result) {
  nb::dict history;
  Vector column(std::ssize(result.history));
  for (const auto& [name, member] : log_columns) {
    for (Index k = 0; k < column.size(); ++k) column[k] = result.history[k].*member;
    history[name] = to_array(column);
  }
  nb::dict fields;
  fields["status"] = to_string(result.status);
  fields["message"] = result.message;
  fields["warnings"] = result.warnings;
  fields["method"] = to_string(result.method);
  fields["x"] = to_array(result.x);
  fields["fun"] = result.objective;
  fields["feasibility"] = result.feasibility;
  fields["stationarity"] = result.stationarity;
  fields["nit"] = outer_iterations(result);
  fields["epochs"] = result.epochs;
  fields["seconds"] = result.seconds;
  fields["history"] = history;
  return fields;
}

}  // namespace svrsqp::python
