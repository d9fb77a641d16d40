#pragma once

#include <string_view>
#include <svrsqp/export.hpp>

namespace svrsqp {

/// The library's version, as "major.minor.patch".
SVRSQP_API std::string_view version();

}  // namespace svrsqp
