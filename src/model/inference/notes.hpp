#pragma once

#include <string>
#include <svrsqp/fit.hpp>
#include <vector>

#include "model/inference/active_constraints.hpp"
#include "model/terms.hpp"

// The sentences of StandardErrors::notes. Variables are numbered as in x, so the intercept is last.
namespace svrsqp::model {

/// What the errors take as given.
std::vector<std::string> conditions_of_errors(const Terms& terms, const ModelSpec& model,
                                              const ActiveConstraints& active);

std::string note_on_unidentified(const Dataset& data, const std::vector<Index>& variables);
std::string note_on_separated(const Dataset& data, const std::vector<Index>& variables);

}  // namespace svrsqp::model
