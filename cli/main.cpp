#include <fmt/format.h>

#include <algorithm>
#include <csignal>
#include <new>
#include <svrsqp/error.hpp>

#include "arguments.hpp"
#include "cluster.hpp"
#include "console.hpp"
#include "convert_command.hpp"
#include "exit_status.hpp"
#include "fit_command.hpp"
#include "flags.hpp"
#include "interrupt.hpp"
#include "predict_command.hpp"

namespace svrsqp::cli {
namespace {

void require_same_arguments(Communicator& ranks, std::span<const char* const> arguments) {
  const std::vector<std::string> all = ranks.gather(fmt::format("{}", fmt::join(arguments.subspan(1), " ")));
  const auto other = std::ranges::find_if(all, [&](const std::string& own) { return own != all.front(); });
  if (other == all.end()) return;
  throw InputError(fmt::format("rank {} has the arguments '{}', but rank 0 has '{}'; all need the same",
                               other - all.begin(), *other, all.front()));
}

int run_command(const Cluster& cluster, int argc, const char* const* argv) {
  if (cluster.ranks()) require_same_arguments(*cluster.ranks(), {argv, static_cast<std::size_t>(argc)});
  auto request = parse_arguments(argc, argv);
  if (auto* fit = std::get_if<FitArguments>(&request)) return run_fit(std::move(*fit), cluster);
  if (!cluster.leads()) return exit_success;
  if (auto* predict = std::get_if<PredictArguments>(&request)) return run_predict(std::move(*predict));
  if (auto* convert = std::get_if<ConvertArguments>(&request)) return run_convert(std::move(*convert));
  print_result(std::get<Reply>(request).text);
  return exit_success;
}

Outcome outcome_of(const Cluster& cluster, int argc, const char* const* argv) try {
  return {run_command(cluster, argc, argv)};
} catch (const InputError& error) {
  return {exit_error, error.what()};
} catch (const std::invalid_argument& error) {
  return {exit_error, name_the_flag(error.what())};
} catch (const std::bad_alloc&) {
  return {exit_error, "out of memory: the data and the model need more than is available"};
} catch (const std::exception& error) {
  return {exit_error, error.what()};
}

}  // namespace
}  // namespace svrsqp::cli

int main(int argc, char** argv) try {
  using namespace svrsqp::cli;
  exit_on_interrupt();
  std::signal(SIGXFSZ, SIG_IGN);  // A limit on file size is then a failed write like any other
  Cluster cluster;
  const Outcome outcome = cluster.conclude(outcome_of(cluster, argc, argv));
  std::signal(SIGTERM, SIG_IGN);  // A launcher sends it to the other ranks as soon as one has ended badly
  if (!outcome.error.empty()) print_error(outcome.error);
  return outcome.status;
} catch (const std::exception& error) {
  svrsqp::cli::print_error(error.what());
  return svrsqp::cli::exit_error;
}
