#pragma once

#include <span>
#include <string>
#include <string_view>
#include <svrsqp/fit.hpp>
#include <svrsqp/predict.hpp>

namespace svrsqp {

/// One JSON object, at full precision, with null for what is undefined or not finite.
SVRSQP_API std::string format_json(const Fit& fit, double read_seconds = undefined);

/// The coefficients, the constraints and how the solve ended, for people to read.
SVRSQP_API std::string format_summary(const Fit& fit);

/// A few lines on the data: its rows, its columns by kind, the positive label and what was dropped. Throws as
/// `fit` does for labels that do not suit the model. If the data is on several ranks, all must call it.
SVRSQP_API std::string format_reading(const Dataset& data, const ModelSpec& model, double seconds);

/// One HTML page that loads nothing and has no scripts: convergence curves, the coefficients with any
/// intervals, and the constraints. It stays small for any fit. The other arguments are shown as they are, if
/// given; `format_reading` makes a summary of the data.
SVRSQP_API std::string format_html(const Fit& fit, std::string_view data_summary = {},
                                   std::string_view command = {});

/// One line with the number of rows, and the accuracy and deviance if there are any.
SVRSQP_API std::string format_scores(const PredictionSummary& summary);

/// CSV with a header, at full precision, with an empty field for what is undefined or not finite.
SVRSQP_API std::string format_trace(std::span<const Iteration> history);

/// The lines of the iteration table. Like all the above, they end in a line break.
SVRSQP_API std::string format_table_header();
SVRSQP_API std::string format_table_row(const Iteration& iteration);

/// Writes a file that appears whole or not at all, following symbolic links. What cannot be replaced, such as
/// a pipe or /dev/stdout, is written in place; "-" is standard output. Throws std::system_error, naming the
/// path.
SVRSQP_API void write_file(const std::string& path, std::string_view contents);

/// Throws as `write_file` would for a path that cannot be written, and changes nothing.
SVRSQP_API void check_writable(const std::string& path);

}  // namespace svrsqp
