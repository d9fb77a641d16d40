#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string>
#include <svrsqp/options.hpp>
#include <svrsqp/problem.hpp>

#include "expression/groups.hpp"
#include "model/terms.hpp"

namespace svrsqp::model {

/// Says why no predictions at all meet rows that are linear in the groups' means, if that is so.
///
/// Rows that belong to the same groups form a cell, and a group's mean is a weighted mean of its cells'
/// means. With those free in the range of the link, the constraints are linear. So a mean out of range, or
/// means that depend on each other and clash, are proved infeasible with no pass over the features.
///
/// `formulas` take x and then the means, and `problem` gives the bounds on x. It is collective.
std::optional<std::string> conflict_among_means(const Terms& terms, std::span<const expression::Group> groups,
                                                Constraints& formulas, const Problem& problem,
                                                const Options& options);

}  // namespace svrsqp::model
