#pragma once

#include <svrsqp/types.hpp>

#include "data/line_reader.hpp"

namespace svrsqp::data {

/// As `svrsqp::read_numbers`, for a file that is open.
Vector read_numbers(LineReader& lines);

}  // namespace svrsqp::data
