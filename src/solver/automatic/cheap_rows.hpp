#pragma once

#include <optional>

#include "solver/automatic/frame.hpp"
#include "solver/monitor.hpp"

namespace svrsqp::solver {

/// Searches for a point that meets the bounds and the linear rows, and then for one that meets all rows but
/// the sums over the terms. The first verdict is a proof, and neither costs a pass. Returns the ending if
/// there is no such point. A subset that is the whole problem is left to the run itself.
std::optional<Ending> find_conflict_in_cheap_rows(const Problem& problem, const Frame& frame,
                                                  const Monitor& monitor, const Options& options);

}  // namespace svrsqp::solver
