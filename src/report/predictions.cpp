#include <fmt/compile.h>
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <svrsqp/predict.hpp>
#include <svrsqp/report.hpp>

#include "data/columns.hpp"
#include "report/output_file.hpp"

namespace svrsqp {
namespace {

// A spreadsheet runs a field that starts like a formula, even a quoted one, unless an apostrophe comes first.
// It may also split at a semicolon or a tab.
std::string csv_text(std::string text) {
  const std::size_t first = text.find_first_not_of(" \t\r\n");
  const bool is_formula =
      first != std::string::npos && std::string_view("=+-@").find(text[first]) != std::string_view::npos;
  if (is_formula && std::isnan(data::level_number(text))) text.insert(0, 1, '\'');
  if (text.find_first_of(",;\t\"\r\n") == std::string::npos) return text;
  std::string quoted = "\"";
  for (const char c : text) quoted.append(c == '"' ? 2 : 1, c);
  return quoted + '"';
}

std::string negative_label(const Model& model) {
  std::vector<std::string> others = model.classes;
  std::erase(others, model.positive);
  return others.size() == 1 ? others.front() : "not " + model.positive;
}

}  // namespace

PredictionSummary write_predictions(const Model& model, const std::string& path, const std::string& output,
                                    const ReadOptions& options) {
  const bool classifies = model.loss == Loss::logistic;
  const auto line_end = [&](const std::string& label) {
    return classifies ? ',' + csv_text(label) + '\n' : "\n";
  };
  const std::string positive = line_end(model.positive);
  const std::string negative = line_end(negative_label(model));
  const std::string missing = "NA" + line_end("NA");  // An empty line would be skipped by most readers

  PredictionSummary summary;
  std::string text = "prediction" + line_end("label");
  report::stream_to_file(output, [&](const report::Append& append) {
    const auto write_block = [&](const Vector& predictions) {
      for (const double value : predictions) {
        if (std::isnan(value)) {
          text += missing;
          continue;
        }
        char digits[32];
        text.append(digits, fmt::format_to(digits, FMT_COMPILE("{}"), value));
        text += value > 0.5 ? positive : negative;
      }
      append(text);
      text.clear();
    };
    summary = predict_file(model, path, write_block, options);
  });
  return summary;
}

std::string format_scores(const PredictionSummary& summary) {
  std::string text = fmt::format("Predicted {} row{}", summary.rows, summary.rows == 1 ? "" : "s");
  if (summary.deviance && summary.scored_rows < summary.rows) {
    text += fmt::format(", of which {} scored", summary.scored_rows);
  }
  if (summary.deviance) text += ": ";
  if (summary.accuracy) text += fmt::format("accuracy {:.4f}, ", *summary.accuracy);
  if (summary.deviance) text += fmt::format("mean deviance {:.8g}", *summary.deviance);
  return text + '\n';
}

}  // namespace svrsqp
