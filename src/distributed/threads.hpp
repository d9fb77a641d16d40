#pragma once

#include <optional>

#include "distributed/ranks.hpp"

namespace svrsqp::distributed {

/// The threads for each rank, which is the same number on all so that they round alike. Unless it is `asked`
/// for, the ranks of a machine share its cores. It is collective.
int threads_per_rank(const Ranks& ranks, std::optional<int> asked);

}  // namespace svrsqp::distributed
