#include <fmt/format.h>

#include <nlohmann/json.hpp>
#include <svrsqp/report.hpp>

#include "model/model.hpp"
#include "report/json.hpp"
#include "report/overwrite_check.hpp"

namespace svrsqp {
namespace {

using report::Json;

Json json_of_schema(const Schema& schema) {
  Json json;
  Json& features = json["features"] = Json::array();
  for (const Feature& feature : schema.features) {
    Json& entry = features.emplace_back();
    entry["name"] = feature.name;
    if (!feature.levels.empty()) entry["levels"] = feature.levels;
    if (feature.first_dropped) entry["first_dropped"] = true;
  }
  for (const auto& [key, role] : report::schema_roles) {
    if (!(schema.*role).empty()) json[key] = schema.*role;
  }
  if (!schema.labels.empty()) json["labels"] = schema.labels;
  if (!schema.columns.empty()) json["columns"] = schema.columns;
  if (!schema.declared_levels.empty()) json["declared_levels"] = schema.declared_levels;
  return json;
}

}  // namespace

std::string format_model(const Model& model) try {
  model::require_sound(model);
  Json json;
  json["format"] = report::model_format;
  json["format_version"] = report::model_format_version;
  json["loss"] = to_string(model.loss);
  if (model.loss == Loss::tweedie) json["tweedie_power"] = model.tweedie_power;
  if (model.loss == Loss::huber) json["huber_threshold"] = model.huber_threshold;
  if (model.loss == Loss::logistic) {
    json["positive"] = model.positive;
    json["classes"] = model.classes;
  }
  json["schema"] = json_of_schema(model.schema);
  if (model.schema.features.empty() && !model::is_numbered(model.names)) {
    Json& names = json["names"];
    for (Index j = 0; j < model.names.size(); ++j) names.push_back(model.names[j]);
  }
  json["intercept"] = model.intercept.value_or(undefined);
  json["coefficients"] = report::json_by_column(model.names, model.coefficients);
  return report::printable_json(json.dump(2));
} catch (const Json::type_error&) {
  throw std::invalid_argument("the model has a name or a label that is not UTF-8, which JSON cannot hold");
}

void save_model(const Model& model, const std::string& path) {
  report::refuse_to_replace_data(path, report::Output::model);
  write_file(path, format_model(model));
}

}  // namespace svrsqp
