#pragma once

#include <svrsqp/schema.hpp>

#include "binding.hpp"

namespace svrsqp::python {

/// Columns that Python has handed over. Whatever takes a table moves them out.
struct Table {
  std::vector<Column> columns;
};

}  // namespace svrsqp::python
