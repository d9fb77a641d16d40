#include <fmt/format.h>

#include <algorithm>
#include <svrsqp/report.hpp>

#include "data/division.hpp"
#include "data/text.hpp"
#include "model/labels.hpp"

namespace svrsqp {
namespace {

std::string counted(Index count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

std::string reading_line(std::string_view heading, const std::vector<std::string>& items,
                         std::size_t most = 8) {
  if (items.empty()) return "";
  const auto shown = std::span(items).first(std::min(most, items.size()));
  return fmt::format("  {:<12} {}{}\n", heading, data::escape(fmt::to_string(fmt::join(shown, ", "))),
                     items.size() > most ? fmt::format(" and {} more", items.size() - most) : "");
}

std::string feature_lines(const Schema& schema) {
  std::vector<std::string> numeric;
  std::vector<std::string> categorical;
  for (const Feature& feature : schema.features) {
    if (feature.levels.empty()) {
      numeric.push_back(feature.name);
    } else {
      categorical.push_back(
          fmt::format("{} ({})", feature.name, counted(std::ssize(feature.levels), "level")));
    }
  }
  return reading_line("Numeric", numeric) + reading_line("Categorical", categorical);
}

std::string target_lines(const Dataset& data, const ModelSpec& model) {
  const Schema& schema = data.schema();
  std::string text;
  for (const auto& [role, name] : {std::pair{"Target", schema.target},
                                   {"Weights", schema.weights},
                                   {"Offset", schema.offset},
                                   {"Exposure", schema.exposure}}) {
    if (!name.empty()) text += reading_line(role, {name});
  }
  if (model.loss != Loss::logistic) return text;
  std::vector<std::string> warnings;  // The fit repeats them
  const model::Classes classes = model::find_classes(data, model.positive, warnings);
  return text +
         reading_line("Positive",
                      {fmt::format("label {}, in {}", classes.positive,
                                   counted(model::count_rows_with(data, classes.positive_target), "row"))});
}

std::string whereabouts_line(const Dataset& data) {
  const data::Division rows = data::division_of(data);
  std::vector<std::string> places;
  if (!rows.ranks.is_alone()) places.push_back("on " + counted(rows.ranks.size(), "rank"));
  if (rows.is_streamed) places.emplace_back("read again in each pass; a larger --memory would be quicker");
  return reading_line("Rows", places);
}

}  // namespace

std::string format_reading(const Dataset& data, const ModelSpec& model, double seconds) {
  const Schema& schema = data.schema();
  const ReadSummary& summary = data.summary();
  const std::string shape = schema.features.empty()
                                ? fmt::format("{} ({})", counted(data.columns(), "column"),
                                              counted(data.stored_entries(), "stored value"))
                                : fmt::format("a {} ({})", summary.format.empty() ? "table" : summary.format,
                                              counted(data.columns(), "coefficient"));
  std::vector<std::string> dropped = summary.columns_dropped;
  if (summary.rows_dropped > 0) {
    dropped.insert(dropped.begin(), counted(summary.rows_dropped, "row") + " with a missing value");
  }
  return fmt::format("Read {} of {} in {:.3f} s\n{}{}{}{}", counted(data.rows(), "row"), data::escape(shape),
                     seconds, feature_lines(schema), target_lines(data, model),
                     reading_line("Dropped", dropped), whereabouts_line(data));
}

}  // namespace svrsqp
