#include <fmt/format.h>

#include <algorithm>
#include <csignal>
#include <new>
#include <svrsqp/error.hpp>

#include "arguments.hpp"
#include "closed_pipe.hpp"
#include "cluster.hpp"
#include "console.hpp"
#include "convert_command.hpp"
#include "exit_status.hpp"
#include "fit_command.hpp"
#include "flags.hpp"
#include "interrupt.hpp"
#include "launcher.hpp"
#include "predict_command.hpp"

namespace svrsqp::cli {
namespace {

void require_same_arguments(Communicator& ranks, std::span<const char* const> arguments) {
  const std::vector<std::string> all = ranks.gather(command_line(arguments));
  const auto other = std::ranges::find_if(all, [&](const std::string& own) { return own != all.front(); });
  if (other == all.end()) return;
  throw InputError(
      fmt::format("rank {} has the arguments `{}`, but rank 0 has `{}`; all need the same, or --no-mpi if "
                  "they are independent jobs",
                  other - all.begin(), *other, all.front()));
}

int run_command(const Cluster& cluster, const std::optional<Launch>& launch, int argc,
                const char* const* argv) {
  if (launch) launch->require_size(cluster.ranks() ? cluster.ranks()->size() : 1);
  if (cluster.ranks()) require_same_arguments(*cluster.ranks(), {argv + 1, argv + argc});
  auto request = parse_arguments(argc, argv);
  if (auto* fit = std::get_if<FitArguments>(&request)) return run_fit(std::move(*fit), cluster);
  if (!cluster.leads()) return exit_success;
  if (auto* predict = std::get_if<PredictArguments>(&request)) return run_predict(std::move(*predict));
  if (auto* convert = std::get_if<ConvertArguments>(&request)) return run_convert(std::move(*convert));
  print_result(std::get<Reply>(request).text);
  return exit_success;
}

Outcome outcome_of(const Cluster& cluster, const std::optional<Launch>& launch, int argc,
                   const char* const* argv) try {
  return {run_command(cluster, launch, argc, argv)};
} catch (const InputError& error) {
  return {exit_error, error.what()};
} catch (const std::invalid_argument& error) {
  return {exit_error, name_the_flag(error.what())};
} catch (const std::bad_alloc&) {
  return {exit_error, "out of memory: the data and the model need more than is available"};
} catch (const std::exception& error) {
  if (is_closed_pipe(error)) raise_sigpipe();
  return {exit_error, error.what()};
}

}  // namespace
}  // namespace svrsqp::cli

int main(int argc, char** argv) try {
  using namespace svrsqp::cli;
  exit_on_interrupt();
  std::signal(SIGXFSZ, SIG_IGN);  // A limit on file size is then a failed write like any other
  ignore_sigpipe();
  const std::optional<Launch> launch = declines_mpi({argv + 1, argv + argc}) ? std::nullopt : find_launch();
  Cluster cluster(launch.has_value());
  const Outcome outcome = cluster.conclude(outcome_of(cluster, launch, argc, argv));
  std::signal(SIGTERM, SIG_IGN);  // A launcher sends it to the other ranks as soon as one has ended badly
  if (!outcome.error.empty()) print_error(outcome.error);
  return outcome.status;
} catch (const std::exception& error) {
  svrsqp::cli::print_error(error.what());
  return svrsqp::cli::exit_error;
}
