#pragma once

#include <svrsqp/dataset.hpp>

#include "data/input_files.hpp"

namespace svrsqp::data {

/// Reads the open file and all later ones, which must have the same columns in any order.
Dataset read_tables(InputFiles& files);

}  // namespace svrsqp::data
