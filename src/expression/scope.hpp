#pragma once

#include <memory>
#include <svrsqp/dataset.hpp>

#include "expression/groups.hpp"
#include "expression/variables.hpp"

namespace svrsqp::expression {

/// What the names in a model's constraints refer to.
struct Scope {
  Scope(const Dataset& data, bool has_intercept)
      : variables(std::make_shared<const Variables>(data.names(), data.schema(), has_intercept)),
        groups(data) {}

  std::shared_ptr<const Variables> variables;
  Groups groups;
};

}  // namespace svrsqp::expression
