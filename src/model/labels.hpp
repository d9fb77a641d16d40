#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <svrsqp/dataset.hpp>
#include <vector>

namespace svrsqp::model {

/// A target's classes, as the logistic loss takes them.
struct Classes {
  double positive_target = 0;
  std::string positive;
  std::vector<std::string> labels;  ///< All that occur, in order
};

/// Unless it is given, the positive label is the last of the two; a lone label is positive unless it is a
/// number that is not above 0. Throws InputError for a third label, or for a positive label that no row has.
/// It is collective.
Classes find_classes(const Dataset& data, const std::optional<std::string>& positive,
                     std::vector<std::string>& warnings);

/// +1 for the targets that are `positive`, and −1 for the others.
Vector signs_of(const Vector& targets, double positive);

/// Of all ranks.
Index count_rows_with(const Dataset& data, double target);

bool is_number(std::string_view label);

/// The label that a row's target stands for. A number has one spelling, however the file wrote it.
std::string label_of(const Schema& schema, double target);

}  // namespace svrsqp::model
