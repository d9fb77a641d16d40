#pragma once

#include <string>

namespace svrsqp::report {

enum class Output { model, report, checkpoint, trace };

/// Throws InputError if writing the output to the path would replace a table, a LIBSVM file or a converted
/// one, compressed or not. A trace may replace an earlier trace.
void refuse_to_replace_data(const std::string& path, Output output);

}  // namespace svrsqp::report
