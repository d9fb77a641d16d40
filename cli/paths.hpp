#pragma once

#include <string>
#include <vector>

namespace svrsqp::cli {

/// Throws if an input is missing, or if standard input is named twice. It opens nothing, so pipes are safe.
void check_inputs(const std::vector<std::string>& inputs);

/// Throws if an output cannot be written, or is an input or another output under any name.
void check_outputs(const std::vector<std::string>& outputs, const std::vector<std::string>& inputs);

}  // namespace svrsqp::cli
