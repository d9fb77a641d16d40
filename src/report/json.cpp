#include "report/json.hpp"

#include <nlohmann/json.hpp>
#include <svrsqp/report.hpp>

#include "data/text.hpp"

namespace svrsqp {

// Inserting by key searches all earlier keys. Column names are unique, so they are appended instead.
report::Json report::json_by_column(const ColumnNames& names, const Vector& values) {
  Json::object_t object;
  object.reserve(values.size());
  for (Index j = 0; j < values.size(); ++j) object.emplace_back(names[j], values[j]);
  return object;
}

std::string report::printable_json(std::string_view json) {
  std::string text;
  for (const char c : json) {
    text += c == '\x7f' ? std::string_view("\\u007f") : std::string_view(&c, 1);  // JSON has no \x7f
  }
  return data::escape_lines(text) + '\n';
}

namespace {

using report::Json;

Json json_constraints(const std::vector<ConstraintRow>& rows) {
  Json array = Json::array();
  for (const ConstraintRow& row : rows) {
    array.push_back({{"source", row.source},
                     {"row", row.row},
                     {"value", row.value},
                     {"multiplier", row.multiplier},
                     {"active", row.active}});
  }
  return array;
}

}  // namespace

std::string format_json(const Fit& fit, double read_seconds) {
  const Result& result = fit.result;
  const std::optional<StandardErrors>& errors = fit.standard_errors;
  std::vector<std::string> warnings = result.warnings;
  if (errors) warnings.insert(warnings.end(), errors->notes.begin(), errors->notes.end());
  Json json;
  json["status"] = to_string(result.status);
  json["message"] = result.message;
  json["warnings"] = warnings;
  json["method"] = to_string(result.method);
  json["objective"] = result.objective;
  json["feasibility"] = result.feasibility;
  json["stationarity"] = result.stationarity;
  json["epochs"] = result.epochs;
  json["seconds"] = {{"read", read_seconds}, {"solve", result.seconds}};
  json["intercept"] = fit.intercept.value_or(undefined);
  json["coefficients"] = report::json_by_column(fit.names, fit.coefficients);
  json["intercept_standard_error"] = errors ? errors->intercept : undefined;
  json["standard_errors"] = errors ? report::json_by_column(fit.names, errors->coefficients) : Json();
  json["constraints"] = json_constraints(fit.constraints);
  // This writes null for a number that is not finite, and U+FFFD for bytes that are not UTF-8.
  return report::printable_json(json.dump(2, ' ', false, Json::error_handler_t::replace));
}

}  // namespace svrsqp
