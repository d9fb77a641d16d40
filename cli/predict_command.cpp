#include "predict_command.hpp"

#include <unistd.h>

#include <svrsqp/predict.hpp>
#include <svrsqp/report.hpp>

#include "exit_status.hpp"
#include "paths.hpp"
#include "run_log.hpp"

namespace svrsqp::cli {

int run_predict(PredictArguments arguments) {
  const std::vector<std::string> inputs{arguments.model_file, arguments.data};
  check_inputs(inputs);
  check_outputs({arguments.output == "-" ? "/dev/stdout" : arguments.output}, inputs);
  const Model model = load_model(arguments.model_file);

  RunLog log(arguments.quiet, {});
  if (arguments.output != "-" || ::isatty(STDOUT_FILENO) == 0) {  // A bar would garble the predictions
    arguments.read.progress = [&log](std::int64_t done, std::int64_t total) { log.reading(done, total); };
  }
  log.predicted(write_predictions(model, arguments.data, arguments.output, arguments.read));
  return exit_success;
}

}  // namespace svrsqp::cli
