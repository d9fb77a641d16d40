#pragma once

#include <string>
#include <string_view>

#include "model/checkpoint.hpp"

// docs/checkpoints.md has the format.
namespace svrsqp::report {

std::string format_checkpoint(const model::Checkpoint& checkpoint);

/// Throws InputError, naming the source, for anything but a whole checkpoint of a known version.
model::Checkpoint parse_checkpoint(std::string_view text, const std::string& source);

}  // namespace svrsqp::report
