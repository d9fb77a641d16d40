#pragma once

#include <svrsqp/options.hpp>

namespace svrsqp::solver {

/// Throws std::invalid_argument for the first field that breaks its rule.
void require_valid(const Options& options);

/// The threads that a solve may use.
int thread_count(const Options& options);

/// The published methods' fields that differ from their defaults, as a list in words.
std::string changed_published_options(const Options& options);

}  // namespace svrsqp::solver
