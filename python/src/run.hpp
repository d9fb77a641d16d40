#pragma once

#include <functional>
#include <svrsqp/options.hpp>

#include "binding.hpp"

namespace svrsqp::python {

/// Options by name, with their values as `set_option` takes them.
using Settings = std::vector<std::pair<std::string, std::string>>;

Options to_options(const Settings& settings);

/// Calls `solve` without the GIL, and raises KeyboardInterrupt if Ctrl-C stopped it. If `verbose`, the log
/// goes to sys.stdout. `callback(row, x)`, unless it is None, gets each row of the log and returns true to
/// stop.
void run(const Settings& settings, bool verbose, nb::handle callback,
         const std::function<void(const Options& options)>& solve);

Index outer_iterations(const Result& result);

/// How the run ended, and its history by columns.
nb::dict describe(const Result& result);

}  // namespace svrsqp::python
