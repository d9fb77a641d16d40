#include "convert_command.hpp"

#include <unistd.h>

#include <svrsqp/convert.hpp>
#include <svrsqp/error.hpp>

#include "exit_status.hpp"
#include "paths.hpp"
#include "run_log.hpp"

namespace svrsqp::cli {

int run_convert(ConvertArguments arguments) {
  if (arguments.output == "-" && ::isatty(STDOUT_FILENO) != 0)
    throw InputError("standard output is a terminal, but the output is binary; name a file");
  check_inputs(arguments.data);
  check_outputs({arguments.output == "-" ? "/dev/stdout" : arguments.output}, arguments.data);

  RunLog log(arguments.quiet, {});
  arguments.read.progress = [&log](std::int64_t done, std::int64_t total) { log.reading(done, total); };
  log.converted(convert(arguments.data, arguments.output, arguments.read));
  return exit_success;
}

}  // namespace svrsqp::cli
