#include <fmt/format.h>

#include <nlohmann/json.hpp>
#include <svrsqp/error.hpp>

#include "data/columns.hpp"
#include "data/line_reader.hpp"
#include "data/number_files.hpp"
#include "data/text.hpp"
#include "model/model.hpp"
#include "report/json.hpp"

namespace svrsqp {
namespace {

/// A value in a model file, which knows its place. Its objects are sorted, since reading an ordered one takes
/// quadratic time.
class Field {
 public:
  Field(const nlohmann::json& value, std::string place) : value_(&value), place_(std::move(place)) {}

  /// Null counts as absent.
  std::optional<Field> find(const std::string& key) const {
    require(value_->is_object(), "an object");
    const auto found = value_->find(key);
    if (found == value_->end() || found->is_null()) return std::nullopt;
    return Field(*found, place_of(key));
  }

  Field at(const std::string& key) const {
    if (std::optional<Field> found = find(key)) return *found;
    throw std::invalid_argument(fmt::format("{} is missing", data::excerpt(place_of(key))));
  }

  bool is_null(const std::string& key) const { return !find(key) && value_->contains(key); }

  std::vector<Field> items() const {
    require(value_->is_array(), "a list");
    std::vector<Field> fields;
    for (const nlohmann::json& item : *value_)
      fields.emplace_back(item, fmt::format("{}[{}]", place_, fields.size()));
    return fields;
  }

  std::vector<std::string> keys() const {
    std::vector<std::string> names;
    for (const auto& item : require(value_->is_object(), "an object").items()) names.push_back(item.key());
    return names;
  }

  Index size() const { return static_cast<Index>(require(value_->is_object(), "an object").size()); }
  double number() const { return require(value_->is_number(), "a number").get<double>(); }
  bool truth() const { return require(value_->is_boolean(), "true or false").get<bool>(); }
  std::string text() const { return require(value_->is_string(), "text").get<std::string>(); }

  std::vector<std::string> texts() const {
    std::vector<std::string> values;
    for (const Field& item : items()) values.push_back(item.text());
    return values;
  }

 private:
  std::string place_of(const std::string& key) const { return place_.empty() ? key : place_ + '.' + key; }

  const nlohmann::json& require(bool holds, std::string_view kind) const {
    if (!holds) throw std::invalid_argument(fmt::format("{} must be {}", data::excerpt(place_), kind));
    return *value_;
  }

  const nlohmann::json* value_;
  std::string place_;
};

void require_known_format(const nlohmann::json& json) {
  const auto format = json.find("format");
  if (format == json.end() || !format->is_string() || format->get<std::string>() != report::model_format) {
    throw std::invalid_argument("this is JSON, but not a model file; `svrsqp fit --model FILE` writes one");
  }
  const double version = Field(json, "").at("format_version").number();
  if (version == report::model_format_version) return;
  throw std::invalid_argument(
      version > report::model_format_version
          ? fmt::format(
                "format_version is {}, which is newer than this svrsqp's {}; upgrade svrsqp to read it",
                version, report::model_format_version)
          : fmt::format("format_version is {}, which never existed", version));
}

Schema schema_in(const Field& json) {
  Schema schema;
  for (const Field& entry : json.at("features").items()) {
    Feature& feature = schema.features.emplace_back(Feature{entry.at("name").text()});
    if (const auto levels = entry.find("levels")) feature.levels = levels->texts();
    if (const auto dropped = entry.find("first_dropped")) feature.first_dropped = dropped->truth();
  }
  for (const auto& [key, role] : report::schema_roles) {
    if (const auto name = json.find(key)) schema.*role = name->text();
  }
  if (const auto labels = json.find("labels")) schema.labels = labels->texts();
  if (const auto columns = json.find("columns")) schema.columns = columns->texts();
  if (const auto declared = json.find("declared_levels")) {
    for (const std::string& name : declared->keys())
      schema.declared_levels[name] = declared->at(name).texts();
  }
  return schema;
}

// The order of an object's keys means nothing in JSON, so that of the coefficients comes from elsewhere.
ColumnNames names_in(const Field& json, const Schema& schema) {
  if (!schema.features.empty()) return data::coefficient_names(schema);
  if (const auto names = json.find("names")) return ColumnNames(names->texts());
  const Field coefficients = json.at("coefficients");
  return ColumnNames::numbered(coefficients.size(), coefficients.find("x0") ? 0 : 1);
}

Model model_in(const Field& json) {
  Model model{.loss = parse_loss(data::escape(json.at("loss").text())),
              .schema = schema_in(json.at("schema"))};
  if (model.loss == Loss::tweedie) model.tweedie_power = json.at("tweedie_power").number();
  if (model.loss == Loss::huber) model.huber_threshold = json.at("huber_threshold").number();
  if (model.loss == Loss::logistic) {
    model.positive = json.at("positive").text();
    model.classes = json.at("classes").texts();
  }
  if (!json.is_null("intercept")) model.intercept = json.at("intercept").number();

  const Field coefficients = json.at("coefficients");
  model.names = names_in(json, model.schema);
  model.coefficients.resize(coefficients.size());
  for (Index j = 0; j < model.names.size(); ++j) {
    const double value = coefficients.at(model.names[j]).number();
    model.coefficients[j] = value;  // Names are distinct, so there is room for each that is found
  }
  model::require_sound(model);
  return model;
}

// nlohmann's message, without its code and the text last read, which may be long or binary.
std::string json_fault(const nlohmann::json::exception& error) {
  std::string_view message = error.what();
  message.remove_prefix(message.find("] ") + 2);
  constexpr std::size_t longest = 200;
  return data::escape(message.substr(0, std::min(longest, message.find("; last read"))));
}

bool starts_an_object(data::LineReader& lines) {
  for (const std::string_view line : lines.preview()) {
    if (!data::trim(line).empty()) return data::trim(line).starts_with('{');
  }
  return false;
}

Model read_model(data::LineReader& lines) {
  std::string text;
  for (std::string_view line; lines.next(line);) text.append(line).push_back('\n');
  return parse_model(text, lines.name());
}

}  // namespace

Model parse_model(std::string_view text, const std::string& source) try {
  const nlohmann::json json = nlohmann::json::parse(text);
  require_known_format(json);
  return model_in(Field(json, ""));
} catch (const nlohmann::json::exception& error) {
  throw InputError(
      fmt::format("{}: this is not a whole model file: {}", data::escape(source), json_fault(error)));
} catch (const std::invalid_argument& error) {
  throw InputError(data::escape(fmt::format("{}: {}", source, error.what())));
}

Model load_model(const std::string& path) {
  data::LineReader lines(path);
  if (starts_an_object(lines)) return read_model(lines);
  lines.require_sound_preview();
  throw InputError(
      fmt::format("{}: this is not a model file; `svrsqp fit --model FILE` writes one", lines.name()));
}

std::variant<Vector, Model> read_start(const std::string& path) {
  data::LineReader lines(path);
  if (starts_an_object(lines)) return read_model(lines);
  return data::read_numbers(lines);
}

}  // namespace svrsqp
