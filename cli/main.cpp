#include <csignal>
#include <new>
#include <svrsqp/error.hpp>

#include "arguments.hpp"
#include "console.hpp"
#include "exit_status.hpp"
#include "fit_command.hpp"
#include "flags.hpp"
#include "interrupt.hpp"
#include "predict_command.hpp"

namespace svrsqp::cli {
namespace {

int report_error(std::string_view message) noexcept {
  print_note("svrsqp: error: ");
  print_note(message);
  print_note("\n");
  return exit_error;
}

int run_command(int argc, const char* const* argv) try {
  auto request = parse_arguments(argc, argv);
  if (const auto* reply = std::get_if<Reply>(&request)) {
    print_result(reply->text);
    return exit_success;
  }
  if (auto* predict = std::get_if<PredictArguments>(&request)) return run_predict(std::move(*predict));
  return run_fit(std::get<FitArguments>(std::move(request)));
} catch (const InputError& error) {
  return report_error(error.what());
} catch (const std::invalid_argument& error) {
  return report_error(name_the_flag(error.what()));
}

}  // namespace
}  // namespace svrsqp::cli

int main(int argc, char** argv) try {
  svrsqp::cli::exit_on_interrupt();
  std::signal(SIGXFSZ, SIG_IGN);  // A limit on file size is then a failed write like any other
  return svrsqp::cli::run_command(argc, argv);
} catch (const std::bad_alloc&) {
  return svrsqp::cli::report_error("out of memory: the data and the model need more than is available");
} catch (const std::exception& error) {
  return svrsqp::cli::report_error(error.what());
}
