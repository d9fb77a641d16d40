#pragma once

#include <svrsqp/dataset.hpp>

#include "distributed/ranks.hpp"

namespace svrsqp::data {

/// Throws std::invalid_argument on all ranks if they differ in an option that decides what the rows mean. It
/// is collective.
void require_same_options(const ReadOptions& options, const distributed::Ranks& ranks);

}  // namespace svrsqp::data
