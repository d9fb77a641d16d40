#pragma once

#include <string>
#include <vector>

namespace svrsqp::cli {

/// Throws if an input is missing, or if standard input is named twice. It opens nothing, so pipes are safe.
void check_inputs(const std::vector<std::string>& inputs);

/// Throws if `output` cannot be written, or is one of the inputs under any name.
void check_output(const std::string& output, const std::vector<std::string>& inputs);

}  // namespace svrsqp::cli
