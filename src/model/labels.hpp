#pragma once

#include <optional>
#include <string>
#include <svrsqp/dataset.hpp>
#include <vector>

namespace svrsqp::model {

/// +1 for the rows with the positive label and −1 for the others. Unless it is given, the positive label is
/// the larger of the two; a lone label is positive if it is above 0. Throws InputError for a third label, or
/// for a positive label that no row has.
Vector signed_labels(const Dataset& data, const std::optional<std::string>& positive,
                     std::vector<std::string>& warnings);

}  // namespace svrsqp::model
