#pragma once

#include <svrsqp/options.hpp>

namespace svrsqp::solver {

/// Throws std::invalid_argument for the first field that breaks its rule.
void require_valid(const Options& options);

}  // namespace svrsqp::solver
