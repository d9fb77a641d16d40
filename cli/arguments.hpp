#pragma once

#include <optional>
#include <span>
#include <string>
#include <svrsqp/checkpoints.hpp>
#include <variant>
#include <vector>

namespace svrsqp::cli {

/// What `svrsqp fit` was asked to do. No file has been read yet.
struct FitArguments {
  std::vector<std::string> data;
  ReadOptions read;
  ModelSpec model;
  Options options;
  std::vector<std::string> constraint_files;
  std::optional<std::string> equalities_file;
  std::optional<std::string> start_file;
  std::optional<std::string> model_file;
  std::optional<std::string> trace_file;
  std::optional<std::string> report_file;
  Checkpoints checkpoints;   ///< Without a path, there are none
  std::string command_line;  ///< As a shell would take it
  Covariance covariance = Covariance::model;
  bool standard_errors = false;
  bool json = false;
  bool quiet = false;
};

/// What `svrsqp predict` was asked to do.
struct PredictArguments {
  std::string model_file;
  std::string data;
  std::string output = "-";
  ReadOptions read;
  bool quiet = false;
};

/// What `svrsqp convert` was asked to do.
struct ConvertArguments {
  std::vector<std::string> data;
  std::string output;
  ReadOptions read;
  bool quiet = false;
};

/// The answer to --help or --version.
struct Reply {
  std::string text;
};

using Request = std::variant<Reply, FitArguments, PredictArguments, ConvertArguments>;

/// Whether --no-mpi is given. It is needed before the ranks can compare their arguments, or report bad usage.
bool declines_mpi(std::span<const char* const> arguments);

/// The arguments as a shell would take them, after "svrsqp".
std::string command_line(std::span<const char* const> arguments);

/// Throws std::invalid_argument for bad usage.
Request parse_arguments(int argc, const char* const* argv);

}  // namespace svrsqp::cli
