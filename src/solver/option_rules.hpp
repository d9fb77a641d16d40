#pragma once

#include <map>
#include <string>
#include <svrsqp/options.hpp>

namespace svrsqp::solver {

/// Throws std::invalid_argument for the first field that breaks its rule.
void require_valid(const Options& options);

/// The threads that a solve may use.
int thread_count(const Options& options);

/// The fields that differ from their defaults, by name, apart from the budgets and the threads.
std::map<std::string, std::string> changed_settings(const Options& options);

/// The published methods' fields that differ from their defaults, as a list in words.
std::string changed_published_options(const Options& options);

}  // namespace svrsqp::solver
