#pragma once

#include <optional>
#include <string>
#include <svrsqp/column_names.hpp>

#include "model/linear_objective.hpp"

namespace svrsqp::model {

/// A warning if the logistic loss has no minimum because some rows can be separated from the other class.
///
/// Such a run converges because the gradient fades, not because x settles. So `direction`, the run's last
/// step, still raises some margins by about 1, and costs no row that is near the boundary anything.
std::optional<std::string> separation_warning(const LinearObjective& objective, const ColumnNames& names,
                                              const Vector& x, const Vector& direction);

}  // namespace svrsqp::model
