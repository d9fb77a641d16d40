#pragma once

#include <string>
#include <svrsqp/dataset.hpp>
#include <vector>

#include "distributed/ranks.hpp"

namespace svrsqp::data {

/// Each rank takes an equal run of the rows. It is collective.
Dataset read_binary(const std::vector<std::string>& paths, const ReadOptions& options,
                    const distributed::Ranks& ranks, int threads);

}  // namespace svrsqp::data
