#pragma once

#include <span>
#include <string>

namespace svrsqp::data {

/// A warning about the first two levels that are probably meant to be one, or else empty. They differ only in
/// case, spaces, a final full stop, Unicode normal form, width, or characters that are invisible.
std::string lookalike_warning(const std::string& column, std::span<const std::string> levels);

}  // namespace svrsqp::data
