#pragma once

#include <algorithm>
#include <memory>
#include <string>
#include <svrsqp/dataset.hpp>
#include <vector>

#include "expression/groups.hpp"
#include "expression/source.hpp"
#include "expression/variables.hpp"

namespace svrsqp::expression {

/// What the names in a model's constraints refer to.
struct Scope {
  Scope(const Dataset& data, bool has_intercept)
      : variables(std::make_shared<const Variables>(data.names(), data.schema(), has_intercept)),
        groups(data) {}

  /// Adds a warning about a constraint, unless it is there already.
  void warn(const Source& source, const std::string& text) {
    std::string warning = source.place.empty() ? text : std::string(source.place) + ": " + text;
    if (std::ranges::count(warnings, warning) == 0) warnings.push_back(std::move(warning));
  }

  std::shared_ptr<const Variables> variables;
  Groups groups;
  std::vector<std::string> warnings;
};

}  // namespace svrsqp::expression
