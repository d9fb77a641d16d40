#pragma once

#include <atomic>
#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <svrsqp/result.hpp>
#include <vector>

namespace svrsqp {

/// A callback's answer.
enum class Action { proceed, stop };

/// `describe_options` and docs/options.md give each field's meaning and range.
struct Options {
  Method method = Method::automatic;
  double tol = 1e-8;
  std::optional<double> epochs{};
  std::optional<double> time_limit{};
  std::uint64_t seed = 0;
  std::optional<int> threads{};

  // The constants of the published methods.
  Index batch_size = 16;
  std::optional<Index> inner_iterations{};
  double step_size = 0.1;
  double beta = 1;
  double merit_parameter = 0.1;
  std::optional<double> lipschitz{};
  std::optional<double> constraint_lipschitz{};
  double sigma = 0.5;
  double merit_reduction = 1e-6;
  double step_limit = 1e6;
  double ratio_parameter = 0.1;
  double ratio_reduction = 1e-2;
  double theta = 1e4;

  /// Called with each row of the log and its iterate.
  std::function<Action(const Iteration& iteration, const Vector& x)> callback{};

  /// Polled between steps. A signal handler or another thread sets it to stop the run.
  const std::atomic<bool>* interrupt = nullptr;
};

/// One field of `Options`, for front ends that build flags, keywords or a reference page from it.
struct OptionDescription {
  std::string name;          ///< The field's name, such as "batch_size"
  std::string group;         ///< "Solver" or "Published methods"
  std::string value_name;    ///< A placeholder for the value, such as "N"
  std::string help;          ///< What it means
  std::string rule;          ///< The values that it takes, such as "a whole number, at least 1"
  std::string default_text;  ///< Its default, in words where that depends on the problem
};

SVRSQP_API std::vector<OptionDescription> describe_options();

/// Sets the field `name` from text. Throws std::invalid_argument, whose message starts with the field's name.
SVRSQP_API void set_option(Options& options, std::string_view name, std::string_view value);

}  // namespace svrsqp
