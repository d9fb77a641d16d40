#include "report/checkpoint_file.hpp"

#include <fmt/format.h>
#include <zlib.h>

#include <algorithm>
#include <charconv>
#include <nlohmann/json.hpp>
#include <svrsqp/error.hpp>

namespace svrsqp::report {
namespace {

constexpr std::string_view checkpoint_opening = R"({"format":"svrsqp checkpoint","format_version":)";
constexpr int checkpoint_format_version = 1;

template <class Record, std::size_t count>
using NumberFields = std::array<std::pair<const char*, double Record::*>, count>;

constexpr NumberFields<Iteration, 7> log_fields{{{"epochs", &Iteration::epochs},
                                                 {"seconds", &Iteration::seconds},
                                                 {"objective", &Iteration::objective},
                                                 {"feasibility", &Iteration::feasibility},
                                                 {"stationarity", &Iteration::stationarity},
                                                 {"step_size", &Iteration::step_size},
                                                 {"merit_parameter", &Iteration::merit_parameter}}};
constexpr NumberFields<Result, 3> best_fields{{{"objective", &Result::objective},
                                               {"feasibility", &Result::feasibility},
                                               {"stationarity", &Result::stationarity}}};
constexpr NumberFields<solver::PublishedState, 4> published_fields{
    {{"lipschitz", &solver::PublishedState::lipschitz},
     {"constraint_lipschitz", &solver::PublishedState::constraint_lipschitz},
     {"merit_parameter", &solver::PublishedState::merit_parameter},
     {"ratio_parameter", &solver::PublishedState::ratio_parameter}}};
constexpr std::array<std::pair<const char*, Vector Result::*>, 4> best_vectors{
    {{"x", &Result::x},
     {"residuals", &Result::constraint_values},
     {"multipliers", &Result::multipliers},
     {"bound_multipliers", &Result::bound_multipliers}}};

// What follows `body`. It holds the CRC-32 of all before it.
std::string checkpoint_closing(std::string_view body) {
  const auto* bytes = reinterpret_cast<const Bytef*>(body.data());
  return fmt::format(",\"crc32\":\"{:08x}\"}}\n", ::crc32_z(0, bytes, body.size()));
}

nlohmann::json json_list(const Vector& values) { return std::vector(values.begin(), values.end()); }

double number_or_undefined(const nlohmann::json& json) {
  return json.is_null() ? undefined : json.get<double>();
}

Vector vector_in(const nlohmann::json& json) {
  Vector values(json.size());
  for (Index k = 0; k < values.size(); ++k) values[k] = number_or_undefined(json.at(k));
  return values;
}

template <class Record, std::size_t count>
nlohmann::json json_fields(const Record& record, const NumberFields<Record, count>& fields) {
  nlohmann::json json;
  for (const auto& [key, field] : fields) json[key] = record.*field;
  return json;
}

template <class Record, std::size_t count>
Record fields_in(const nlohmann::json& json, const NumberFields<Record, count>& fields) {
  Record record;
  for (const auto& [key, field] : fields) record.*field = number_or_undefined(json.at(key));
  return record;
}

solver::RunState state_in(const nlohmann::json& json) {
  solver::RunState state{vector_in(json.at("x")), json.at("terms_read").get<double>(),
                         json.at("seconds").get<double>(), fields_in(json.at("best"), best_fields)};
  Result& so_far = state.so_far;
  for (const auto& [key, field] : best_vectors) so_far.*field = vector_in(json.at("best").at(key));
  so_far.active = json.at("best").at("active").get<std::vector<bool>>();
  for (const nlohmann::json& row : json.at("log")) {
    so_far.history.push_back(fields_in(row, log_fields));
    so_far.history.back().number = std::ssize(so_far.history) - 1;
  }
  if (const auto published = json.find("published"); published != json.end()) {
    state.published = fields_in(*published, published_fields);
    state.published->batches = published->at("batches").get<Index>();
  }
  return state;
}

void require_whole_checkpoint(std::string_view text) {
  if (!text.starts_with(checkpoint_opening)) {
    throw std::invalid_argument("this is not a checkpoint; `svrsqp fit --checkpoint FILE` writes one");
  }
  int version = 0;
  std::from_chars(text.data() + checkpoint_opening.size(), text.data() + text.size(), version);
  if (version > checkpoint_format_version) {
    throw std::invalid_argument(
        fmt::format("format_version is {}, which is newer than this svrsqp's {}; upgrade svrsqp to read it",
                    version, checkpoint_format_version));
  }
  const std::size_t body = text.size() - std::min(text.size(), checkpoint_closing({}).size());
  if (text.substr(body) == checkpoint_closing(text.substr(0, body))) return;
  throw std::invalid_argument("the checkpoint is truncated or damaged: its checksum does not match");
}

}  // namespace

std::string format_checkpoint(const model::Checkpoint& checkpoint) {
  const solver::RunState& state = checkpoint.state;
  nlohmann::json json;
  json["settings"] = checkpoint.identity.settings;
  json["data"] = checkpoint.identity.rows;
  json["stage"] = checkpoint.stage;
  json["x"] = json_list(state.x);
  json["terms_read"] = state.terms_read;
  json["seconds"] = state.seconds;
  nlohmann::json& best = json["best"] = json_fields(state.so_far, best_fields);
  for (const auto& [key, field] : best_vectors) best[key] = json_list(state.so_far.*field);
  best["active"] = state.so_far.active;
  for (const Iteration& row : state.so_far.history) json["log"].push_back(json_fields(row, log_fields));
  if (state.published) {
    json["published"] = json_fields(*state.published, published_fields);
    json["published"]["batches"] = state.published->batches;
  }
  const std::string members = json.dump();
  const std::string body = fmt::format("{}{},{}", checkpoint_opening, checkpoint_format_version,
                                       std::string_view(members).substr(1, members.size() - 2));
  return body + checkpoint_closing(body);
}

model::Checkpoint parse_checkpoint(std::string_view text, const std::string& source) try {
  require_whole_checkpoint(text);
  const nlohmann::json json = nlohmann::json::parse(text);
  return {{json.at("settings").get<std::map<std::string, std::string>>(), json.at("data").get<std::string>()},
          json.at("stage").get<int>(),
          state_in(json)};
} catch (const nlohmann::json::exception&) {
  throw InputError(
      fmt::format("{}: the checkpoint is damaged: a part is missing or of the wrong type", source));
} catch (const std::invalid_argument& error) {
  throw InputError(fmt::format("{}: {}", source, error.what()));
}

}  // namespace svrsqp::report
