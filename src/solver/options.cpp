#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <limits>
#include <span>
#include <stdexcept>
#include <variant>

#include "kernels/parallel.hpp"
#include "solver/option_rules.hpp"

namespace svrsqp {
namespace {

constexpr std::array method_names{
    std::pair{Method::automatic, "auto"},
    std::pair{Method::svr_sqp_a, "svr-sqp-a"},
    std::pair{Method::svr_sqp_c, "svr-sqp-c"},
    std::pair{Method::sto_sqp, "sto-sqp"},
    std::pair{Method::sto_subgrad_vr, "sto-subgrad-vr"},
};

struct Rule {
  std::string_view text;
  bool (*holds)(double value);
};

constexpr Rule a_method{"one of auto, svr-sqp-a, svr-sqp-c, sto-sqp and sto-subgrad-vr",
                        [](double v) { return v >= 0 && v < static_cast<double>(method_names.size()); }};
constexpr Rule positive{"a finite number above 0", [](double v) { return v > 0 && std::isfinite(v); }};
constexpr Rule not_negative{"a finite number, at least 0",
                            [](double v) { return v >= 0 && std::isfinite(v); }};
constexpr Rule a_budget{"a number, at least 0", [](double v) { return v >= 0; }};
constexpr Rule a_fraction{"a number above 0 and below 1", [](double v) { return v > 0 && v < 1; }};
constexpr Rule a_count{"a whole number, at least 1", [](double v) { return v >= 1; }};
constexpr Rule a_seed{"a whole number from 0 to 2^64 - 1", [](double /*v*/) { return true; }};
constexpr Rule a_team{"a whole number from 1 to 1024", [](double v) { return v >= 1 && v <= 1024; }};

struct Field {
  std::string_view name;
  std::variant<Method Options::*, double Options::*, Index Options::*, std::uint64_t Options::*,
               std::optional<double> Options::*, std::optional<Index> Options::*,
               std::optional<int> Options::*>
      member;
  std::string_view value_name;
  Rule rule;
  std::string_view help;
  std::string_view when_unset{};
};

// Every option, described once. Those after `general_fields` belong to the published methods.
constexpr std::size_t general_fields = 6;
constexpr std::array fields{
    Field{"method", &Options::method, "NAME", a_method, "The method"},
    Field{"tol", &Options::tol, "X", not_negative,
          "Stop when feasibility and stationarity are both within this, and for auto when the Newton step is "
          "as negligible; with 0 a published method uses its whole budget"},
    Field{"epochs", &Options::epochs, "X", a_budget, "The budget, in passes over the data",
          "10000 for auto, 30 for the others"},
    Field{"time_limit", &Options::time_limit, "SECONDS", a_budget, "The budget, in seconds of solving",
          "none"},
    Field{"seed", &Options::seed, "N", a_seed, "Seeds the batches and the random start"},
    Field{"threads", &Options::threads, "N", a_team, "Threads for passes over the data",
          "the cores available"},
    Field{"batch_size", &Options::batch_size, "N", a_count, "b, the rows in a batch"},
    Field{"inner_iterations", &Options::inner_iterations, "N", a_count, "S, the steps between snapshots",
          "max(1, N / 2b)"},
    Field{"step_size", &Options::step_size, "X", positive, "alpha, the step of svr-sqp-c and sto-subgrad-vr"},
    Field{"beta", &Options::beta, "X", positive, "beta, which scales the step of svr-sqp-a and sto-sqp"},
    Field{"merit_parameter", &Options::merit_parameter, "X", positive,
          "tau, the objective's first weight in the merit function"},
    Field{"lipschitz", &Options::lipschitz, "X", positive, "L, the Lipschitz constant of the gradient",
          "estimated"},
    Field{"constraint_lipschitz", &Options::constraint_lipschitz, "X", not_negative,
          "Gamma, the sum of the Lipschitz constants of the constraints' gradients", "exact or estimated"},
    Field{"sigma", &Options::sigma, "X", a_fraction,
          "sigma, the share of the gain in feasibility that the merit model must keep"},
    Field{"merit_reduction", &Options::merit_reduction, "X", a_fraction,
          "epsilon_tau, how far tau drops below its trial value"},
    Field{"step_limit", &Options::step_limit, "X", positive,
          "alpha_u, the cap on the step of svr-sqp-a, before beta"},
    Field{"ratio_parameter", &Options::ratio_parameter, "X", positive,
          "xi, the first ratio parameter of sto-sqp"},
    Field{"ratio_reduction", &Options::ratio_reduction, "X", a_fraction,
          "epsilon_xi, how far xi drops below its trial value"},
    Field{"theta", &Options::theta, "X", not_negative, "theta, the width of the step interval of sto-sqp"},
};

template <class T>
std::optional<double> as_number(const T& value) {
  return static_cast<double>(value);
}
template <class T>
std::optional<double> as_number(const std::optional<T>& value) {
  return value ? as_number(*value) : std::nullopt;
}

std::optional<double> number_in(const Options& options, const Field& field) {
  return std::visit([&](auto member) { return as_number(options.*member); }, field.member);
}

template <class T>
bool parse_into(std::string_view text, T& value) {
  if (text.size() > 1 && text[0] == '+' && text[1] != '-') text.remove_prefix(1);
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  return error == std::errc() && end == text.data() + text.size();
}
template <class T>
bool parse_into(std::string_view text, std::optional<T>& value) {
  return parse_into(text, value.emplace());
}
bool parse_into(std::string_view text, Method& method) {
  for (const auto& [candidate, name] : method_names) {
    if (text != name) continue;
    method = candidate;
    return true;
  }
  return false;
}

bool obeys(const Options& options, const Field& field) {
  const std::optional<double> value = number_in(options, field);
  return !value || field.rule.holds(*value);
}

std::string default_text(const Field& field) {
  const Options defaults;
  if (std::holds_alternative<Method Options::*>(field.member)) return std::string(to_string(defaults.method));
  const std::optional<double> value = number_in(defaults, field);
  return value ? fmt::format("{:g}", *value) : std::string(field.when_unset);
}

}  // namespace

std::string_view to_string(Method method) {
  for (const auto& [candidate, name] : method_names) {
    if (candidate == method) return name;
  }
  return "unknown";
}

std::vector<OptionDescription> describe_options() {
  std::vector<OptionDescription> descriptions;
  descriptions.reserve(fields.size());
  for (const Field& field : fields) {
    descriptions.push_back({std::string(field.name),
                            descriptions.size() < general_fields ? "Solver" : "Published methods",
                            std::string(field.value_name), std::string(field.help),
                            std::string(field.rule.text), default_text(field)});
  }
  return descriptions;
}

void set_option(Options& options, std::string_view name, std::string_view value) {
  const auto* field = std::ranges::find(fields, name, &Field::name);
  if (field == fields.end()) throw std::invalid_argument(fmt::format("{} is not an option", name));
  Options changed = options;
  if (!std::visit([&](auto member) { return parse_into(value, changed.*member); }, field->member) ||
      !obeys(changed, *field)) {
    throw std::invalid_argument(fmt::format("{} is '{}'; it must be {}", name, value, field->rule.text));
  }
  options = std::move(changed);
}

int solver::thread_count(const Options& options) {
  return options.threads.value_or(kernels::available_threads());
}

std::string solver::changed_published_options(const Options& options) {
  const Options defaults;
  std::string names;
  for (const Field& field : std::span(fields).subspan(general_fields)) {
    if (number_in(options, field) == number_in(defaults, field)) continue;
    names += fmt::format("{}{}", names.empty() ? "" : ", ", field.name);
  }
  return names;
}

std::map<std::string, std::string> solver::changed_settings(const Options& options) {
  const Options defaults;
  std::map<std::string, std::string> settings;
  for (const Field& field : fields) {
    const std::optional<double> value = number_in(options, field);
    if (value && value != number_in(defaults, field)) settings.emplace(field.name, fmt::format("{}", *value));
  }
  for (const char* name : {"epochs", "time_limit", "threads"}) settings.erase(name);
  if (options.seed != defaults.seed)
    settings["seed"] = std::to_string(options.seed);  // A double is too short
  if (options.method != defaults.method) settings["method"] = to_string(options.method);
  return settings;
}

void solver::require_valid(const Options& options) {
  for (const Field& field : fields) {
    if (obeys(options, field)) continue;
    throw std::invalid_argument(fmt::format("{} is {}; it must be {}", field.name,
                                            number_in(options, field).value_or(undefined), field.rule.text));
  }
}

}  // namespace svrsqp
