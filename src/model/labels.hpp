#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <svrsqp/dataset.hpp>
#include <vector>

namespace svrsqp::model {

/// A target's classes, as the logistic loss takes them.
struct Classes {
  Vector signs;  ///< +1 for the rows with the positive label and −1 for the others
  std::string positive;
  std::vector<std::string> labels;  ///< All that occur, in order
};

/// Unless it is given, the positive label is the last of the two; a lone label is positive unless it is a
/// number that is not above 0. Throws InputError for a third label, or for a positive label that no row has.
Classes find_classes(const Dataset& data, const std::optional<std::string>& positive,
                     std::vector<std::string>& warnings);

bool is_number(std::string_view label);

/// The label that a row's target stands for. A number has one spelling, however the file wrote it.
std::string label_of(const Schema& schema, double target);

}  // namespace svrsqp::model
