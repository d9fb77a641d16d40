#include "paths.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <filesystem>
#include <svrsqp/error.hpp>
#include <svrsqp/report.hpp>
#include <system_error>

namespace svrsqp::cli {
namespace {

void check_output(const std::string& output, const std::vector<std::string>& inputs) {
  if (output.empty()) throw InputError("the name of an output file is empty");
  for (const std::string& input : inputs) {
    std::error_code absent;
    if (std::filesystem::is_regular_file(output, absent) &&
        std::filesystem::equivalent(output, input == "-" ? "/dev/stdin" : input, absent)) {
      throw InputError(fmt::format("{}: writing it would overwrite the input {}", output, input));
    }
  }
  check_writable(output);
}

// Streams and devices take one output after another.
bool replace_each_other(const std::string& first, const std::string& second) {
  namespace fs = std::filesystem;
  if (first == "/dev/stdout" || (fs::exists(first) && !fs::is_regular_file(first))) return false;
  std::error_code unresolved;
  return fs::weakly_canonical(fs::absolute(first)) == fs::weakly_canonical(fs::absolute(second), unresolved);
}

}  // namespace

void check_inputs(const std::vector<std::string>& inputs) {
  if (std::ranges::count(inputs, "-") > 1) {
    throw InputError("standard input (-) is named twice, but can be read only once");
  }
  for (const std::string& path : inputs) {
    if (path.empty()) throw InputError("the name of an input file is empty");
    if (path != "-" && ::access(path.c_str(), R_OK) != 0) {
      throw InputError(fmt::format("{}: cannot open: {}", path, std::generic_category().message(errno)));
    }
  }
}

void check_outputs(const std::vector<std::string>& outputs, const std::vector<std::string>& inputs) {
  for (std::size_t k = 0; k < outputs.size(); ++k) {
    check_output(outputs[k], inputs);
    for (std::size_t earlier = 0; earlier < k; ++earlier) {
      if (!replace_each_other(outputs[earlier], outputs[k])) continue;
      throw InputError(
          fmt::format("{}: writing it would overwrite the output {}", outputs[k], outputs[earlier]));
    }
  }
}

}  // namespace svrsqp::cli
